//! Shows work that takes a while by `$/progress`, and lets the user cancel it.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use tower_lsp::lsp_types::notification::Progress as ProgressNotification;
use tower_lsp::lsp_types::request::WorkDoneProgressCreate;
use tower_lsp::lsp_types::{
    ProgressParams, ProgressParamsValue, ProgressToken, WorkDoneProgress, WorkDoneProgressBegin,
    WorkDoneProgressCreateParams, WorkDoneProgressEnd, WorkDoneProgressReport,
};
use vgram_workbench::host::Budget;

use super::ongoing::Work;
use super::session::Session;

/// Work that ends sooner would only flicker.
const DELAY: Duration = Duration::from_millis(400);
const INTERVAL: Duration = Duration::from_millis(200);

/// Ends the display when dropped, and so before the response to its request.
pub struct Progress {
    session: Arc<Session>,
    token: ProgressToken,
}

impl Progress {
    /// `offered` is the request's own token. `state` gives a message and a percentage. Neither that message nor the
    /// title may quote a grammar: editors read markup in them.
    pub fn start(
        session: &Arc<Session>,
        offered: Option<ProgressToken>,
        title: &'static str,
        budget: &Budget,
        state: impl Fn() -> (String, u32) + Send + 'static,
    ) -> Option<Progress> {
        static TOKENS: AtomicU64 = AtomicU64::new(0);
        let is_ours = offered.is_none();
        if is_ours && !session.profile().shows_progress {
            return None;
        }
        let fresh = || ProgressToken::String(format!("vgram/{}", TOKENS.fetch_add(1, Ordering::Relaxed)));
        let session = session.clone();
        let token = offered.unwrap_or_else(fresh);
        session.ongoing.all().insert(token.clone(), Work { budget: budget.clone(), is_shown: false });
        let progress = Progress { session: session.clone(), token: token.clone() };
        tokio::spawn(async move {
            let is_going = || session.ongoing.all().contains_key(&token);
            tokio::time::sleep(DELAY).await;
            let creation = WorkDoneProgressCreateParams { token: token.clone() };
            if !is_going() || is_ours && session.client.send_request::<WorkDoneProgressCreate>(creation).await.is_err()
            {
                return;
            }
            let mut shown = state();
            let cancellable = Some(true);
            let message = Some(shown.0.clone());
            let percentage = Some(shown.1);
            let begin = WorkDoneProgressBegin { title: title.into(), cancellable, message, percentage };
            send(&session, &token, WorkDoneProgress::Begin(begin));
            match session.ongoing.all().get_mut(&token) {
                Some(work) => work.is_shown = true,
                // The client holds on to a token that it has created until that has ended.
                None => send(&session, &token, WorkDoneProgress::End(WorkDoneProgressEnd::default())),
            }
            while is_going() {
                let now = state();
                if now != shown {
                    let message = Some(now.0.clone());
                    let percentage = Some(now.1);
                    let report = WorkDoneProgressReport { cancellable, message, percentage };
                    send(&session, &token, WorkDoneProgress::Report(report));
                    shown = now;
                }
                tokio::time::sleep(INTERVAL).await;
            }
        });
        Some(progress)
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if self.session.ongoing.all().remove(&self.token).is_some_and(|work| work.is_shown) {
            send(&self.session, &self.token, WorkDoneProgress::End(WorkDoneProgressEnd::default()));
        }
    }
}

fn send(session: &Session, token: &ProgressToken, step: WorkDoneProgress) {
    let params = ProgressParams { token: token.clone(), value: ProgressParamsValue::WorkDone(step) };
    session.outbox.notify::<ProgressNotification>(params);
}
