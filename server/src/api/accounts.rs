//! Logins, tokens and users.

use super::from_json;
use crate::access::accounts::{NewUser, PasswordChange, UserChange};
use crate::access::login::{Login, SetCookie};
use crate::access::tokens::{self, NewToken, TokenRequest};
use crate::access::{Caller, Role};
use crate::app::App;
use crate::problem::Result;
use crate::store::{Token, User};
use axum::Json;
use axum::body::Bytes;
use axum::extract::{Path, State};
use axum::http::{HeaderMap, StatusCode};

/// Sign in
///
/// Only the routes under `/api/v1/account/` and changes to users need this; everywhere else a token will do.
#[utoipa::path(post, path = "/api/v1/login", tag = "access", request_body = Login, security(()),
    responses((status = 204, description = "The session is in a cookie.", headers(("Set-Cookie" = String)))))]
pub async fn log_in(
    State(app): State<App>,
    headers: HeaderMap,
    body: Bytes,
) -> Result<(StatusCode, SetCookie)> {
    Ok((
        StatusCode::NO_CONTENT,
        app.log_in(from_json(&body)?, &headers).await?,
    ))
}

/// Sign out
#[utoipa::path(post, path = "/api/v1/account/logout", tag = "access", security(("session" = [])), responses((status = 204, description = "The session has ended.")))]
pub async fn log_out(
    State(app): State<App>,
    caller: Caller,
    headers: HeaderMap,
) -> Result<(StatusCode, SetCookie)> {
    Ok((
        StatusCode::NO_CONTENT,
        app.log_out(caller.account()?, &headers).await?,
    ))
}

/// Who the caller is.
#[derive(serde::Serialize, utoipa::ToSchema)]
pub struct Account {
    /// Null on a service without accounts.
    name: Option<String>,
    role: Role,
    read_only: bool,
}

/// See who you are
#[utoipa::path(get, path = "/api/v1/account", tag = "access", responses((status = 200, description = "The caller.", body = Account)))]
pub async fn account(caller: Caller) -> Json<Account> {
    let (role, read_only) = caller.account().map_or((Role::Editor, false), |identity| {
        (identity.role, identity.read_only)
    });
    Json(Account {
        name: caller.author(),
        role,
        read_only,
    })
}

/// Change your password
#[utoipa::path(post, path = "/api/v1/account/password", tag = "access", request_body = PasswordChange, security(("session" = [])),
    responses((status = 204, description = "Your other sessions have ended.")))]
pub async fn change_password(
    State(app): State<App>,
    caller: Caller,
    body: Bytes,
) -> Result<StatusCode> {
    app.change_password(caller.account()?, from_json(&body)?)
        .await
        .map(|()| StatusCode::NO_CONTENT)
}

/// Make a token
#[utoipa::path(post, path = "/api/v1/account/tokens", tag = "access", request_body = TokenRequest, security(("session" = [])),
    responses((status = 201, description = "The token.", body = NewToken)))]
pub async fn add_token(
    State(app): State<App>,
    caller: Caller,
    body: Bytes,
) -> Result<(StatusCode, Json<NewToken>)> {
    Ok((
        StatusCode::CREATED,
        Json(tokens::issue(&app.store, caller.account()?.user, from_json(&body)?).await?),
    ))
}

/// List your tokens
#[utoipa::path(get, path = "/api/v1/account/tokens", tag = "access", security(("session" = [])),
    responses((status = 200, description = "Newest first; 100 at most.", body = Vec<Token>)))]
pub async fn list_tokens(State(app): State<App>, caller: Caller) -> Result<Json<Vec<Token>>> {
    app.store.tokens(caller.account()?.user).await.map(Json)
}

/// Revoke a token, at once
#[utoipa::path(delete, path = "/api/v1/account/tokens/{id}", tag = "access", params(("id" = i64, Path, example = 1)), security(("session" = [])),
    responses((status = 204, description = "Revoked.")))]
pub async fn revoke_token(
    State(app): State<App>,
    caller: Caller,
    Path(id): Path<i64>,
) -> Result<StatusCode> {
    app.store
        .remove_credential(caller.account()?.user, id)
        .await
        .map(|()| StatusCode::NO_CONTENT)
}

/// List users
#[utoipa::path(get, path = "/api/v1/users", tag = "access", responses((status = 200, description = "By name; 1000 at most.", body = Vec<User>)))]
pub async fn users(State(app): State<App>) -> Result<Json<Vec<User>>> {
    app.store.users().await.map(Json)
}

/// Add a user
#[utoipa::path(post, path = "/api/v1/users", tag = "access", request_body = NewUser, security(("session" = [])), responses((status = 201, description = "The user.", body = User)))]
pub async fn add_user(State(app): State<App>, body: Bytes) -> Result<(StatusCode, Json<User>)> {
    Ok((
        StatusCode::CREATED,
        Json(app.add_user(from_json(&body)?).await?),
    ))
}

/// Set a user's role or password
#[utoipa::path(patch, path = "/api/v1/users/{name}", tag = "access", params(("name" = String, Path, example = "commissioning")), request_body = UserChange, security(("session" = [])),
    responses((status = 200, description = "The user.", body = User)))]
pub async fn change_user(
    State(app): State<App>,
    Path(name): Path<String>,
    body: Bytes,
) -> Result<Json<User>> {
    app.change_user(&name, from_json(&body)?).await.map(Json)
}

/// Remove a user, with their sessions and tokens
#[utoipa::path(delete, path = "/api/v1/users/{name}", tag = "access", params(("name" = String, Path, example = "commissioning")), security(("session" = [])),
    responses((status = 204, description = "Removed.")))]
pub async fn remove_user(State(app): State<App>, Path(name): Path<String>) -> Result<StatusCode> {
    app.store
        .remove_user(&name)
        .await
        .map(|()| StatusCode::NO_CONTENT)
}
