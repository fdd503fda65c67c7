use aula_proto::v1::Failure;

use super::*;

fn reason<T>(result: Result<T>) -> String {
    result.err().map(|error| Failure::from(error).reason).unwrap_or_default()
}

#[test]
fn a_person_has_a_burst_and_then_a_steady_rate() {
    let (people, start) = (Limits::default().people, Instant::now());
    let admitted = |caller, at| (0..1000).filter(|_| people.admit(caller, "", at).is_ok()).count();
    assert_eq!(admitted("ana", start), 200);
    assert_eq!(reason(people.admit("ana", "", start)), "RATE_LIMITED");
    assert_eq!(admitted("ben", start), 200);
    assert_eq!(admitted("ana", start + Duration::from_secs(1)), 50);
}

#[test]
fn a_system_keeps_256_calls_in_flight_at_100_000_a_second() {
    let (systems, start) = (Limits::default().systems, Instant::now());
    let mut in_flight = vec![None; 256];
    for number in 0..500_000 {
        let now = start + Duration::from_micros(10 * number as u64);
        in_flight[number % 256] = Some(systems.admit("sis", "SubmitBallot", now).unwrap());
    }
    drop(in_flight);
    assert_eq!(lock(&systems.usage).used, [0; 4]);
}

#[test]
fn a_crowd_is_shed_and_shuts_out_no_other_kind_of_caller() {
    let (limits, now) = (Limits::default(), Instant::now());
    let admit = |id: usize, role| {
        let caller = Caller { id: id.to_string(), roles: vec![role] };
        limits.pool(&caller).admit(&caller.id, "GetTerm", now)
    };
    let mut crowd: Vec<_> = (0..10_000).filter_map(|id| admit(id, Role::Student).ok()).collect();
    assert_eq!(crowd.len(), 8192);
    assert_eq!(reason(admit(0, Role::Instructor)), "OVERLOADED");
    assert!(admit(0, Role::Registrar).is_ok() && admit(0, Role::Service).is_ok());
    crowd.pop();
    assert!(admit(0, Role::Student).is_ok());
}

#[test]
fn requests_hold_their_largest_message_until_they_end() {
    let (people, now) = (Limits::default().people, Instant::now());
    let mut calls: Vec<_> = (0..5).map(|_| people.admit("ana", "", now).unwrap()).collect();
    assert_eq!(reason(calls[0].expect(MIB + 1)), "MESSAGE_TOO_LARGE");
    for call in &calls[..4] {
        [10, MIB, MIB, 10].into_iter().try_for_each(|bytes| call.expect(bytes)).unwrap();
    }
    assert_eq!(reason(calls[4].expect(1)), "CALLER_LIMIT");
    calls.swap_remove(0);
    calls[0].expect(MIB).unwrap();
}

#[test]
fn idle_callers_are_forgotten_and_busy_ones_are_not() {
    let (people, start) = (Limits::default().people, Instant::now());
    let _exports = [(); 4].map(|()| people.admit("ana", "ExportFile", start).unwrap());
    let at = |number| start + Duration::from_millis(number);
    for number in 0..20_000 {
        people.admit(&number.to_string(), "", at(number)).unwrap();
    }
    assert!(lock(&people.usage).accounts.len() <= FEW_ACCOUNTS);
    assert_eq!(reason(people.admit("ana", "ExportFile", at(20_000))), "CALLER_LIMIT");
}
