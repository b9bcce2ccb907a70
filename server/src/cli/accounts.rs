//! Accounts and tokens, for whoever can open the database. These work while the service runs.

use super::{Database, print, with_store};
use crate::access::tokens::{self, TokenRequest};
use crate::access::{NOTICES_ACCOUNTS_WITHIN, Password, Role, accounts};
use crate::problem::{Problem, Result};
use crate::store::Store;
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

fn new_hash() -> Result<String> {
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
    Password(password.trim_end_matches(['\r', '\n']).into()).hash()
}

pub fn user(database: &Database, command: UserCommand) -> Result<()> {
    if !matches!(command, UserCommand::Add { .. }) {
        database.must_exist()?;
    }
    let run = async |store: &Store| match &command {
        UserCommand::Add { name, role } => {
            accounts::check_name(name)?;
            store.add_user(name, *role, &new_hash()?, false).await?;
            tokio::time::sleep(NOTICES_ACCOUNTS_WITHIN).await;
            print(format!("Added {name} to {}.\n", database.data.display()))
        }
        UserCommand::List => store
            .users()
            .await?
            .iter()
            .try_for_each(|user| print(format!("{}\t{}\n", user.name, user.role.name()))),
        UserCommand::Password { name } => store
            .change_user(name, None, Some(&new_hash()?), None)
            .await
            .map(drop),
        UserCommand::Role { name, role } => store
            .change_user(name, Some(*role), None, None)
            .await
            .map(drop),
        UserCommand::Remove { name } => store.remove_user(name).await,
    };
    with_store(&database.data, run)
}

pub fn token(database: &Database, command: TokenCommand) -> Result<()> {
    database.must_exist()?;
    let run = async |store: &Store| match command {
        TokenCommand::Add {
            user,
            label,
            read_only,
            days,
        } => {
            let request = TokenRequest {
                label,
                read_only,
                expires_in_seconds: days.map(|days| days * 86_400),
            };
            print(
                tokens::issue(store, store.user(&user).await?.id, request)
                    .await?
                    .token
                    + "\n",
            )
        }
        TokenCommand::List { user } => {
            super::print_json(&store.tokens(store.user(&user).await?.id).await?)
        }
        TokenCommand::Revoke { user, id } => {
            store
                .remove_credential(store.user(&user).await?.id, id)
                .await
        }
    };
    with_store(&database.data, run)
}
