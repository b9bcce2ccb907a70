//! Administration of accounts.

use super::with_refusal;
use crate::problem::Result;
use crate::service::App;
use crate::service::accounts::{NewUser, Role, UserChange};
use crate::store::User;
use askama::Template;
use axum::Form;
use axum::extract::{Path, State};
use axum::response::Response;
use std::sync::Arc;

#[derive(Template)]
#[template(path = "access/users.html")]
struct UsersPage {
    users: Vec<User>,
    outcome: Option<Result<String>>,
}

async fn show(app: &App, outcome: Option<Result<String>>) -> Result<Response> {
    let page = UsersPage {
        users: app.accounts.list().await?,
        outcome,
    };
    with_refusal(
        &page,
        page.outcome
            .as_ref()
            .and_then(|outcome| outcome.as_ref().err()),
    )
}

pub async fn page(State(app): State<Arc<App>>) -> Result<Response> {
    show(&app, None).await
}

pub async fn add(State(app): State<Arc<App>>, Form(user): Form<NewUser>) -> Result<Response> {
    show(
        &app,
        Some(
            app.accounts
                .add(user)
                .await
                .map(|user| format!("Added {}.", user.name)),
        ),
    )
    .await
}

pub async fn change(
    State(app): State<Arc<App>>,
    Path(name): Path<String>,
    Form(mut change): Form<UserChange>,
) -> Result<Response> {
    change.password.take_if(|password| password.0.is_empty());
    show(
        &app,
        Some(
            app.accounts
                .change(&name, change)
                .await
                .map(|user| format!("Changed {}.", user.name)),
        ),
    )
    .await
}

pub async fn remove(State(app): State<Arc<App>>, Path(name): Path<String>) -> Result<Response> {
    show(
        &app,
        Some(
            app.accounts
                .remove(&name)
                .await
                .map(|()| format!("Removed {name}.")),
        ),
    )
    .await
}
