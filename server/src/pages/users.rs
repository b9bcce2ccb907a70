//! Administration of accounts.

use super::with_refusal;
use crate::access::Role;
use crate::access::accounts::{NewUser, UserChange};
use crate::app::App;
use crate::problem::Result;
use crate::store::User;
use askama::Template;
use axum::Form;
use axum::extract::{Path, State};
use axum::response::Response;

#[derive(Template)]
#[template(path = "access/users.html")]
struct UsersPage {
    users: Vec<User>,
    outcome: Option<Result<String>>,
}

async fn show(app: &App, outcome: Option<Result<String>>) -> Result<Response> {
    let page = UsersPage {
        users: app.store.users().await?,
        outcome,
    };
    with_refusal(
        &page,
        page.outcome
            .as_ref()
            .and_then(|outcome| outcome.as_ref().err()),
    )
}

pub async fn page(State(app): State<App>) -> Result<Response> {
    show(&app, None).await
}

pub async fn add(State(app): State<App>, Form(user): Form<NewUser>) -> Result<Response> {
    show(
        &app,
        Some(
            app.add_user(user)
                .await
                .map(|user| format!("Added {}.", user.name)),
        ),
    )
    .await
}

pub async fn change(
    State(app): State<App>,
    Path(name): Path<String>,
    Form(mut change): Form<UserChange>,
) -> Result<Response> {
    change.password.take_if(|password| password.0.is_empty());
    show(
        &app,
        Some(
            app.change_user(&name, change)
                .await
                .map(|user| format!("Changed {}.", user.name)),
        ),
    )
    .await
}

pub async fn remove(State(app): State<App>, Path(name): Path<String>) -> Result<Response> {
    show(
        &app,
        Some(
            app.store
                .remove_user(&name)
                .await
                .map(|()| format!("Removed {name}.")),
        ),
    )
    .await
}
