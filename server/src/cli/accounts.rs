//! Accounts and tokens, for whoever can open the database. These work while the service runs.

use super::database::{Database, with_app};
use super::io::{print, print_json};
use crate::problem::{Problem, Result};
use crate::service::App;
use crate::service::accounts::{
    NOTICES_ACCOUNTS_WITHIN, NewUser, Password, Role, TokenRequest, UserChange, check_name,
};
use std::io::{BufRead, IsTerminal, Read};

#[derive(clap::Subcommand)]
pub enum UserCommand {
    /// Add a user. The password is asked for, or read from standard input
    Add {
        name: String,
        #[arg(long)]
        role: Role,
    },
    /// List users and their roles
    List,
    /// Set a user's password, and end their sessions
    Password { name: String },
    /// Set a user's role
    Role { name: String, role: Role },
    /// Remove a user, with their sessions and tokens
    Remove { name: String },
}

#[derive(clap::Subcommand)]
pub enum TokenCommand {
    /// Print a new token that acts as this user
    Add {
        user: String,
        /// What it is for
        #[arg(long)]
        label: String,
        /// It may read and analyse, but change nothing
        #[arg(long)]
        read_only: bool,
        /// Days until it expires; by default it does not
        #[arg(long, value_parser = clap::value_parser!(u32).range(1..=3650))]
        days: Option<u32>,
    },
    /// List a user's tokens as JSON
    List { user: String },
    /// Revoke a token by the id that `list` gives
    Revoke { user: String, id: i64 },
}

fn read_password() -> Result<Password> {
    let unreadable = |error| Problem::malformed("", format!("Cannot read the password: {error}."));
    let mut password = String::new();
    if std::io::stdin().is_terminal() {
        password = rpassword::prompt_password("Password: ").map_err(unreadable)?;
        if password != rpassword::prompt_password("Once more: ").map_err(unreadable)? {
            return Err(Problem::malformed("", "The two passwords differ."));
        }
    } else {
        std::io::stdin()
            .lock()
            .take(4096)
            .read_line(&mut password)
            .map_err(unreadable)?;
    }
    Ok(Password(password.trim_end_matches(['\r', '\n']).into()))
}

pub fn user(database: &Database, command: UserCommand) -> Result<()> {
    if !matches!(command, UserCommand::Add { .. }) {
        database.must_exist()?;
    }
    let run = async |App { accounts, .. }: &App| match command {
        UserCommand::Add { name, role } => {
            // Before the password is asked for.
            check_name(&name)?;
            let password = read_password()?;
            let user = NewUser {
                name: name.clone(),
                password,
                role,
            };
            accounts.add(user).await?;
            tokio::time::sleep(NOTICES_ACCOUNTS_WITHIN).await;
            print(format!("Added {name} to {}.\n", database.data.display()))
        }
        UserCommand::List => {
            for user in accounts.list().await? {
                print(format!("{}\t{}\n", user.name, user.role.name()))?;
            }
            Ok(())
        }
        UserCommand::Password { name } => {
            let change = UserChange {
                role: None,
                password: Some(read_password()?),
            };
            accounts.change(&name, change).await.map(drop)
        }
        UserCommand::Role { name, role } => {
            let change = UserChange {
                role: Some(role),
                password: None,
            };
            accounts.change(&name, change).await.map(drop)
        }
        UserCommand::Remove { name } => accounts.remove(&name).await,
    };
    with_app(&database.data, run)
}

pub fn token(database: &Database, command: TokenCommand) -> Result<()> {
    database.must_exist()?;
    let run = async |app: &App| match command {
        TokenCommand::Add {
            user,
            label,
            read_only,
            days,
        } => {
            let user = app.accounts.named(&user).await?;
            let request = TokenRequest {
                label,
                read_only,
                expires_in_seconds: days.map(|days| days * 86_400),
            };
            print(app.tokens.issue(user.id, request).await?.token + "\n")
        }
        TokenCommand::List { user } => {
            let user = app.accounts.named(&user).await?;
            print_json(&app.tokens.list(user.id).await?)
        }
        TokenCommand::Revoke { user, id } => {
            let user = app.accounts.named(&user).await?;
            app.tokens.revoke(user.id, id).await
        }
    };
    with_app(&database.data, run)
}
