//! One's own password and tokens.

use super::{unstored, when, with_refusal};
use crate::problem::{Problem, Result};
use crate::service::App;
use crate::service::accounts::{Caller, Client, Identity, PasswordChange, Role, TokenRequest};
use crate::store::Token;
use askama::Template;
use axum::Form;
use axum::extract::{Path, State};
use axum::response::{Redirect, Response};
use std::sync::Arc;

enum Outcome {
    None,
    Refused(Problem),
    NewToken(String),
    NewPassword,
}

#[derive(Template)]
#[template(path = "access/account.html")]
struct AccountPage<'a> {
    identity: Option<&'a Identity>,
    tokens: Vec<Token>,
    outcome: &'a Outcome,
}

async fn show(app: &App, caller: &Caller, outcome: Outcome) -> Result<Response> {
    let identity = caller.account().ok();
    let tokens = match identity {
        Some(identity) if !identity.is_token => app.tokens.list(identity.user).await?,
        _ => Vec::new(),
    };
    let refusal = if let Outcome::Refused(problem) = &outcome {
        Some(problem)
    } else {
        None
    };
    with_refusal(
        &AccountPage {
            identity,
            tokens,
            outcome: &outcome,
        },
        refusal,
    )
    .map(unstored)
}

pub async fn page(State(app): State<Arc<App>>, caller: Caller) -> Result<Response> {
    show(&app, &caller, Outcome::None).await
}

pub async fn change_password(
    State(app): State<Arc<App>>,
    caller: Caller,
    client: Client,
    Form(change): Form<PasswordChange>,
) -> Result<Response> {
    let changed = app
        .accounts
        .change_password(caller.account()?, change, client)
        .await;
    show(
        &app,
        &caller,
        changed.map_or_else(Outcome::Refused, |()| Outcome::NewPassword),
    )
    .await
}

#[derive(serde::Deserialize)]
pub struct TokenForm {
    label: String,
    #[serde(default)]
    read_only: bool,
    days: u16,
}

pub async fn add_token(
    State(app): State<Arc<App>>,
    caller: Caller,
    Form(form): Form<TokenForm>,
) -> Result<Response> {
    let request = TokenRequest {
        label: form.label,
        read_only: form.read_only,
        expires_in_seconds: super::seconds_in(form.days),
    };
    let issued = app.tokens.issue(caller.account()?.user, request).await;
    show(
        &app,
        &caller,
        issued.map_or_else(Outcome::Refused, |new| Outcome::NewToken(new.token)),
    )
    .await
}

pub async fn revoke_token(
    State(app): State<Arc<App>>,
    caller: Caller,
    Path(id): Path<i64>,
) -> Result<Redirect> {
    app.tokens
        .revoke(caller.account()?.user, id)
        .await
        .map(|()| Redirect::to("/account"))
}
