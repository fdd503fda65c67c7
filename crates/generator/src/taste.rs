//! Draws a person's favourite times. All of it is in whole numbers, so every machine agrees.

use aula_model::Meeting;
use fastrand::Rng;

use crate::Preferences;

/// The minute of the day at which most people would start a class.
const PEAK: u16 = 11 * 60;

/// A person's own peak lies up to this many minutes either side of [`PEAK`].
const PEAK_SPREAD: u16 = 90;

/// The minutes from a person's peak at which the curve reaches the floor.
const CURVE_RADIUS: u32 = 300;

/// Keeps every time possible: a fiftieth of the curve's height.
const CURVE_FLOOR: u32 = CURVE_RADIUS * CURVE_RADIUS / 50;

/// The pull of an earlier draw halves with each of these minutes between the starts.
const HALVING_MINUTES: u16 = 60;

/// Another day is as far away as this many halvings.
const OTHER_DAY: u16 = 3;

pub(crate) struct Taste<'a> {
    model: Preferences,
    meetings: &'a [Meeting],
    peak: u16,
    drawn: Vec<usize>,
}

impl<'a> Taste<'a> {
    pub(crate) fn new(rng: &mut Rng, model: Preferences, meetings: &'a [Meeting]) -> Self {
        let peak = rng.u16(PEAK - PEAK_SPREAD..=PEAK + PEAK_SPREAD);
        Self { model, meetings, peak, drawn: Vec::new() }
    }

    /// One of `times`, unless there is none.
    pub(crate) fn draw(
        &mut self,
        rng: &mut Rng,
        times: impl Iterator<Item = usize>,
    ) -> Option<usize> {
        let (mut total, mut drawn) = (0, None);
        for time in times {
            let weight = self.weight(&self.meetings[time]);
            total += weight;
            if rng.u32(..total) < weight {
                drawn = Some(time);
            }
        }
        self.drawn.extend(drawn);
        drawn
    }

    fn weight(&self, meeting: &Meeting) -> u32 {
        match self.model {
            Preferences::Uniform => 1,
            Preferences::Nearby => {
                let pull = |&earlier: &usize| {
                    let earlier = &self.meetings[earlier];
                    let hours = earlier.start.0.abs_diff(meeting.start.0) / HALVING_MINUTES;
                    let days = if earlier.shares_a_date(meeting) { 0 } else { OTHER_DAY };
                    u32::from(u16::MAX) >> (hours + days)
                };
                1 + self.drawn.iter().map(pull).sum::<u32>()
            }
            Preferences::Peaked => {
                let distance = u32::from(meeting.start.0.abs_diff(self.peak));
                CURVE_FLOOR + (CURVE_RADIUS * CURVE_RADIUS).saturating_sub(distance * distance)
            }
        }
    }
}
