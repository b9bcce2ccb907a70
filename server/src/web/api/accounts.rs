//! Logins, tokens and users.

use super::from_json;
use crate::problem::Result;
use crate::service::App;
use crate::service::accounts::{
    Caller, Client, Login, NewToken, NewUser, PasswordChange, Role, TokenRequest, UserChange,
};
use crate::store::{Token, User};
use crate::web::http::Origin;
use crate::web::http::credentials::{SetCookie, clear_cookie, set_cookie};
use axum::Json;
use axum::body::Bytes;
use axum::extract::{Path, State};
use axum::http::StatusCode;
use std::sync::Arc;

/// Sign in
///
/// Only the routes under `/api/v1/account/` and changes to users need this; everywhere else a token will do.
#[utoipa::path(post, path = "/api/v1/login", tag = "access", request_body = Login, security(()),
    responses((status = 204, description = "The session is in a cookie.", headers(("Set-Cookie" = String)))))]
pub async fn log_in(
    State(app): State<Arc<App>>,
    origin: Origin,
    client: Client,
    body: Bytes,
) -> Result<(StatusCode, SetCookie)> {
    let session = app.sessions.log_in(from_json(&body)?, client).await?;
    Ok((StatusCode::NO_CONTENT, set_cookie(&session, &origin)))
}

/// Sign out
#[utoipa::path(post, path = "/api/v1/account/logout", tag = "access", security(("session" = [])), responses((status = 204, description = "The session has ended.")))]
pub async fn log_out(
    State(app): State<Arc<App>>,
    caller: Caller,
    origin: Origin,
) -> Result<(StatusCode, SetCookie)> {
    app.sessions.log_out(caller.account()?).await?;
    Ok((StatusCode::NO_CONTENT, clear_cookie(&origin)))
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
    State(app): State<Arc<App>>,
    caller: Caller,
    client: Client,
    body: Bytes,
) -> Result<StatusCode> {
    app.accounts
        .change_password(caller.account()?, from_json(&body)?, client)
        .await
        .map(|()| StatusCode::NO_CONTENT)
}

/// Make a token
#[utoipa::path(post, path = "/api/v1/account/tokens", tag = "access", request_body = TokenRequest, security(("session" = [])),
    responses((status = 201, description = "The token.", body = NewToken)))]
pub async fn add_token(
    State(app): State<Arc<App>>,
    caller: Caller,
    body: Bytes,
) -> Result<(StatusCode, Json<NewToken>)> {
    Ok((
        StatusCode::CREATED,
        Json(
            app.tokens
                .issue(caller.account()?.user, from_json(&body)?)
                .await?,
        ),
    ))
}

/// List your tokens
#[utoipa::path(get, path = "/api/v1/account/tokens", tag = "access", security(("session" = [])),
    responses((status = 200, description = "Newest first; 100 at most.", body = Vec<Token>)))]
pub async fn list_tokens(State(app): State<Arc<App>>, caller: Caller) -> Result<Json<Vec<Token>>> {
    app.tokens.list(caller.account()?.user).await.map(Json)
}

/// Revoke a token, at once
#[utoipa::path(delete, path = "/api/v1/account/tokens/{id}", tag = "access", params(("id" = i64, Path, example = 1)), security(("session" = [])),
    responses((status = 204, description = "Revoked.")))]
pub async fn revoke_token(
    State(app): State<Arc<App>>,
    caller: Caller,
    Path(id): Path<i64>,
) -> Result<StatusCode> {
    app.tokens
        .revoke(caller.account()?.user, id)
        .await
        .map(|()| StatusCode::NO_CONTENT)
}

/// List users
#[utoipa::path(get, path = "/api/v1/users", tag = "access", responses((status = 200, description = "By name; 1000 at most.", body = Vec<User>)))]
pub async fn users(State(app): State<Arc<App>>) -> Result<Json<Vec<User>>> {
    app.accounts.list().await.map(Json)
}

/// Add a user
#[utoipa::path(post, path = "/api/v1/users", tag = "access", request_body = NewUser, security(("session" = [])), responses((status = 201, description = "The user.", body = User)))]
pub async fn add_user(
    State(app): State<Arc<App>>,
    body: Bytes,
) -> Result<(StatusCode, Json<User>)> {
    Ok((
        StatusCode::CREATED,
        Json(app.accounts.add(from_json(&body)?).await?),
    ))
}

/// Set a user's role or password
#[utoipa::path(patch, path = "/api/v1/users/{name}", tag = "access", params(("name" = String, Path, example = "commissioning")), request_body = UserChange, security(("session" = [])),
    responses((status = 200, description = "The user.", body = User)))]
pub async fn change_user(
    State(app): State<Arc<App>>,
    Path(name): Path<String>,
    body: Bytes,
) -> Result<Json<User>> {
    app.accounts
        .change(&name, from_json(&body)?)
        .await
        .map(Json)
}

/// Remove a user, with their sessions and tokens
#[utoipa::path(delete, path = "/api/v1/users/{name}", tag = "access", params(("name" = String, Path, example = "commissioning")), security(("session" = [])),
    responses((status = 204, description = "Removed.")))]
pub async fn remove_user(
    State(app): State<Arc<App>>,
    Path(name): Path<String>,
) -> Result<StatusCode> {
    app.accounts
        .remove(&name)
        .await
        .map(|()| StatusCode::NO_CONTENT)
}
