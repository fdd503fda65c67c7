//! How much each caller may ask of one process. What is past a limit is refused, never queued.

mod bodies;

use std::collections::HashMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use crate::client::MAX_MESSAGE_BYTES;
use crate::{Caller, Error, Result, Role};
pub(crate) use bodies::{held, metered, timed};

const MIB: usize = 1 << 20;

/// A caller who has been quiet may spend this long's worth of calls at once.
const BURST: Duration = Duration::from_secs(4);

/// Idle accounts are swept only once there are this many accounts.
const FEW_ACCOUNTS: usize = 1024;

/// What a call holds until it ends.
#[derive(Debug, Clone, Copy)]
enum Resource {
    Calls,
    Watches,
    /// Each keeps a whole catalogue, tally or timetable in memory.
    Exports,
    Bytes,
}

/// An amount of each [`Resource`], in its order.
type Amounts = [usize; 4];

const NAMES: [&str; 4] = ["calls in flight", "watches", "exports", "bytes of requests in flight"];

struct Quota {
    calls_a_second: u32,
    message_bytes: usize,
    /// How long a request may pause before it is whole.
    patience: Duration,
    each: Amounts,
    /// For all such callers together.
    all: Amounts,
}

/// A student or an instructor: many times what a busy page asks, and room for the longest ranking.
const PERSON: Quota = Quota {
    calls_a_second: 50,
    message_bytes: MIB,
    patience: Duration::from_secs(30),
    each: [32, 4, 4, 4 * MIB],
    all: [8192, 4096, 64, 256 * MIB],
};

/// A registrar or an enrolment system: 16 times the 256 calls that a bulk client keeps in flight.
/// An import may stay open between its batches.
const SYSTEM: Quota = Quota {
    calls_a_second: 200_000,
    message_bytes: MAX_MESSAGE_BYTES,
    patience: Duration::MAX,
    each: [4096, 256, 32, 256 * MIB],
    all: [16_384, 1024, 64, 512 * MIB],
};

/// Aula's own services, which are one caller and act for all the others.
const SERVICE: Quota = Quota {
    calls_a_second: 1_000_000,
    each: [32_768, 1024, 128, 512 * MIB],
    all: [32_768, 1024, 128, 512 * MIB],
    ..SYSTEM
};

/// Everyone without a token, as one caller: probes, and a university's calendars polling.
const PUBLIC: Quota = Quota {
    calls_a_second: 10_000,
    message_bytes: 1024,
    each: [2048, 1024, 0, 2 * MIB],
    all: [2048, 1024, 0, 2 * MIB],
    ..PERSON
};

/// Each kind of caller has a pool of its own, so a crowd of one kind shuts out no other.
pub(crate) struct Limits {
    people: Arc<Pool>,
    systems: Arc<Pool>,
    services: Arc<Pool>,
    pub health: Arc<Pool>,
    pub pages: Arc<Pool>,
}

pub(crate) struct Pool {
    quota: Quota,
    usage: Mutex<Usage>,
}

#[derive(Default)]
struct Usage {
    used: Amounts,
    accounts: HashMap<String, Account>,
    sweep_at: usize,
}

struct Account {
    used: Amounts,
    /// When the calls so far would have ended at the allowed rate: the theoretical arrival time of
    /// the generic cell rate algorithm.
    paid_until: Instant,
}

/// A call in progress. Dropping it gives back what it holds.
pub(crate) struct Call {
    pool: Arc<Pool>,
    caller: String,
    held: Mutex<Amounts>,
}

impl Default for Limits {
    fn default() -> Self {
        let [people, systems, services, health, pages] = [PERSON, SYSTEM, SERVICE, PUBLIC, PUBLIC]
            .map(|quota| Arc::new(Pool { quota, usage: Mutex::default() }));
        Self { people, systems, services, health, pages }
    }
}

impl Limits {
    pub(crate) fn pool(&self, caller: &Caller) -> &Arc<Pool> {
        let is = |role| caller.roles.contains(&role);
        if is(Role::Service) {
            &self.services
        } else if is(Role::Registrar) || is(Role::Enrolment) {
            &self.systems
        } else {
            &self.people
        }
    }
}

pub(crate) fn is_watch(method: &str) -> bool {
    method.starts_with("Watch")
}

impl Pool {
    pub(crate) fn admit(
        self: &Arc<Self>,
        caller: &str,
        method: &str,
        now: Instant,
    ) -> Result<Arc<Call>> {
        let mut held = Amounts::default();
        held[Resource::Calls as usize] = 1;
        held[Resource::Watches as usize] = is_watch(method).into();
        held[Resource::Exports as usize] = method.starts_with("Export").into();

        let mut usage = lock(&self.usage);
        let rate = self.quota.calls_a_second;
        usage.pace(caller, rate, now)?;
        usage.take(caller, held, &self.quota)?;
        Ok(Arc::new(Call { pool: Arc::clone(self), caller: caller.to_owned(), held: held.into() }))
    }
}

impl Usage {
    /// Counts a call against its caller's rate, and opens their account if they have none.
    fn pace(&mut self, caller: &str, rate: u32, now: Instant) -> Result<()> {
        if self.accounts.len() >= self.sweep_at {
            let is_live = |account: &Account| account.used != [0; 4] || account.paid_until > now;
            self.accounts.retain(|_, account| is_live(account));
            self.sweep_at = FEW_ACCOUNTS.max(2 * self.accounts.len());
        }
        let fresh = Account { used: Amounts::default(), paid_until: now };
        let account = self.accounts.entry(caller.to_owned()).or_insert(fresh);
        let paid_until = account.paid_until.max(now) + Duration::from_secs(1) / rate;
        if paid_until > now + BURST {
            let message = format!("a caller may make {rate} calls a second; slow down");
            return Err(Error::Exhausted { reason: "RATE_LIMITED", message });
        }
        account.paid_until = paid_until;
        Ok(())
    }

    /// Takes all that is asked for, or nothing.
    fn take(&mut self, caller: &str, more: Amounts, quota: &Quota) -> Result<()> {
        let account = self.accounts.get_mut(caller).expect("an account outlives its calls");
        let past = |used: Amounts, most: Amounts| {
            let resource = (0..most.len()).find(|&at| used[at] + more[at] > most[at])?;
            Some(format!("{} {}", most[resource], NAMES[resource]))
        };
        if let Some(limit) = past(account.used, quota.each) {
            let message = format!("a caller may have {limit}; let some end first");
            return Err(Error::Exhausted { reason: "CALLER_LIMIT", message });
        }
        if let Some(limit) = past(self.used, quota.all) {
            let message = format!("the server is at its limit of {limit}; try again shortly");
            return Err(Error::Exhausted { reason: "OVERLOADED", message });
        }
        for (at, more) in more.into_iter().enumerate() {
            account.used[at] += more;
            self.used[at] += more;
        }
        Ok(())
    }
}

impl Call {
    /// Makes room for a message of the request. A stream holds room for its largest.
    fn expect(&self, bytes: usize) -> Result<()> {
        let quota = &self.pool.quota;
        if bytes > quota.message_bytes {
            let most = quota.message_bytes;
            let message = format!("the message has {bytes} bytes, and the limit is {most}");
            return Err(Error::Exhausted { reason: "MESSAGE_TOO_LARGE", message });
        }
        let (mut held, mut more) = (lock(&self.held), Amounts::default());
        let at = Resource::Bytes as usize;
        more[at] = bytes.saturating_sub(held[at]);
        lock(&self.pool.usage).take(&self.caller, more, quota)?;
        held[at] += more[at];
        Ok(())
    }
}

impl Drop for Call {
    fn drop(&mut self) {
        let held = *lock(&self.held);
        let Usage { used, accounts, .. } = &mut *lock(&self.pool.usage);
        let own = accounts.get_mut(&self.caller).map(|account| &mut account.used);
        for used in own.into_iter().chain([used]) {
            used.iter_mut().zip(held).for_each(|(used, held)| *used -= held);
        }
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

#[cfg(test)]
mod tests;
