//! Released items that have moved to `aula-ids`.

#[deprecated(note = "use `aula_ids::random_id`")]
pub fn random_id() -> String {
    aula_ids::random_id()
}

#[deprecated(note = "use `aula_ids::digest`")]
pub fn digest(text: &str) -> String {
    aula_ids::digest(text)
}

#[deprecated(note = "use `aula_ids::trace`")]
pub mod trace {
    use aula_ids::trace;

    pub const HEADER: &str = trace::HEADER;

    pub fn scope<F: Future>(
        traceparent: Option<String>,
        work: F,
    ) -> impl Future<Output = F::Output> {
        trace::scope(traceparent, work)
    }

    pub fn current() -> Option<String> {
        trace::current()
    }

    pub fn parts(traceparent: &str) -> Option<(&str, &str, &str)> {
        trace::parts(traceparent)
    }
}
