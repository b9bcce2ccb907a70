//! Reads away the body of a request that was refused early. Closing the connection instead would show
//! a client that is still sending a broken pipe, and not the refusal.

use axum::body::{Body, Bytes, HttpBody};
use axum::extract::Request;
use axum::http::header;
use hyper::body::{Frame, SizeHint};
use std::pin::Pin;
use std::task::{Context, Poll};
use std::time::Duration;

const MAX_TIME: Duration = Duration::from_secs(5);

struct Drained(Body);

pub async fn drain_unread(request: Request) -> Request {
    // Such a client sends nothing until its body is asked for.
    let waits = request.headers().contains_key(header::EXPECT);
    if waits || request.body().is_end_stream() {
        request
    } else {
        request.map(|body| Body::new(Drained(body)))
    }
}

impl HttpBody for Drained {
    type Data = Bytes;
    type Error = axum::Error;

    fn poll_frame(
        mut self: Pin<&mut Self>,
        context: &mut Context<'_>,
    ) -> Poll<Option<Result<Frame<Bytes>, Self::Error>>> {
        Pin::new(&mut self.0).poll_frame(context)
    }

    fn size_hint(&self) -> SizeHint {
        self.0.size_hint()
    }
}

impl Drop for Drained {
    fn drop(&mut self) {
        if !self.0.is_end_stream() {
            let mut rest = std::mem::take(&mut self.0);
            tokio::spawn(tokio::time::timeout(MAX_TIME, async move {
                while let Some(Ok(_)) =
                    std::future::poll_fn(|context| Pin::new(&mut rest).poll_frame(context)).await
                {
                }
            }));
        }
    }
}
