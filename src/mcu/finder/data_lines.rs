//! Chooses the data lines for some traffic, one at a time from DB7 down. Costs and scores are in bits.

use super::odds::likelihood;
use super::recording::{PinSet, only};
use super::traffic::Traffic;
use crate::mcu::PortPin;

/// Pins that had the same level at every write, and so cannot be told apart by the traffic.
struct Twins {
    pins: Vec<PortPin>,
    column: Vec<u8>,
    /// What is gained by explaining one of them as a data line.
    gain: f32,
}

/// The top few data lines.
#[derive(Clone)]
struct Order {
    /// For each line, the index of its twins.
    groups: Vec<usize>,
    /// For each set of twins, how many are not yet taken.
    left: Vec<usize>,
    bytes: Vec<u8>,
    gain: f32,
}

impl Order {
    fn bytes_with(&self, twins: &Twins) -> impl Iterator<Item = u8> {
        self.bytes.iter().zip(&twins.column).map(|(byte, bits)| byte | bits >> self.groups.len())
    }

    /// The score with `next` as one more line. It counts the most that the lines below could still gain, or else busy
    /// pins would crowd out the idle one that DB7 often is.
    fn promise(&self, next: usize, groups: &[Twins], traffic: &Traffic) -> f32 {
        let known = self.groups.len() + 1;
        let left = |index: usize| self.left[index] - usize::from(index == next);
        let gains = groups.iter().enumerate().flat_map(|(index, twins)| std::iter::repeat_n(twins.gain, left(index)));
        let below: f32 = gains.take(traffic.lines() - known).sum();
        likelihood(traffic, self.bytes_with(&groups[next]), known) + self.gain + groups[next].gain + below
    }

    fn with(&self, next: usize, twins: &Twins) -> Self {
        let mut order = Self { bytes: self.bytes_with(twins).collect(), gain: self.gain + twins.gain, ..self.clone() };
        order.groups.push(next);
        order.left[next] -= 1;
        order
    }
}

/// The pins that could be data lines, with the most to gain first.
fn twins(traffic: &Traffic, pins: &[PortPin]) -> Vec<Twins> {
    let mut groups: Vec<Twins> = Vec::new();
    for &pin in pins.iter().filter(|&&pin| only(pin) & (traffic.controls.pins() | traffic.unsteady) == 0) {
        let (column, gain) = (traffic.column(pin), traffic.information(pin) - unrest_cost(traffic, pin));
        match groups.iter_mut().find(|group| group.column == column && group.gain == gain) {
            Some(group) => group.pins.push(pin),
            None => groups.push(Twins { pins: vec![pin], column, gain }),
        }
    }
    groups.sort_by(|one, other| other.gain.total_cmp(&one.gain));
    groups
}

/// The likeliest choices of data lines, each from DB7 down. `breadth` orders are followed at once.
pub fn data_orders(traffic: &Traffic, pins: &[PortPin], breadth: usize) -> Vec<Vec<PortPin>> {
    let groups = twins(traffic, pins);
    let left = groups.iter().map(|twins| twins.pins.len()).collect();
    let mut orders = vec![Order { groups: Vec::new(), left, bytes: vec![0; traffic.writes.len()], gain: 0.0 }];
    for _ in 0..traffic.lines() {
        let mut steps: Vec<(f32, &Order, usize)> = Vec::new();
        for order in &orders {
            let free = (0..groups.len()).filter(|&next| order.left[next] > 0);
            steps.extend(free.map(|next| (order.promise(next, &groups, traffic), order, next)));
        }
        steps.sort_by(|one, other| other.0.total_cmp(&one.0));
        orders = steps.iter().take(breadth).map(|&(_, order, next)| order.with(next, &groups[next])).collect();
    }
    let choices = |order: &Order| order.groups.iter().map(|&group| groups[group].pins.as_slice()).collect::<Vec<_>>();
    let searched = orders.iter().filter_map(|order| tidiest(traffic, &choices(order)));
    searched.chain(runs_of_a_port(traffic, pins)).chain(runs_of_a_list(traffic)).collect()
}

/// The usual choices, which short traffic may not single out: a whole port, or half of one.
fn runs_of_a_port(traffic: &Traffic, pins: &[PortPin]) -> Vec<Vec<PortPin>> {
    let is_a_run = |run: &&[PortPin]| {
        let is_free = run.iter().all(|&pin| only(pin) & traffic.controls.pins() == 0 && pin.port == run[0].port);
        is_free && run[0].bit.is_multiple_of(4)
    };
    pins.windows(traffic.lines()).filter(is_a_run).map(|run| run.iter().rev().copied().collect()).collect()
}

/// The same for pins that are numbered, or were made outputs, one after the other. They may run either way.
fn runs_of_a_list(traffic: &Traffic) -> impl Iterator<Item = Vec<PortPin>> {
    let is_free = |run: &&[PortPin]| run.iter().all(|&pin| only(pin) & traffic.outputs & !traffic.controls.pins() != 0);
    let runs = traffic.lists.iter().flat_map(|list| list.windows(traffic.lines())).filter(is_free);
    runs.flat_map(|run| [run.to_vec(), run.iter().rev().copied().collect()])
}

/// One pin for each line from its `choices`, as a person would pick them.
fn tidiest(traffic: &Traffic, choices: &[&[PortPin]]) -> Option<Vec<PortPin>> {
    let from = |&first: &PortPin| {
        let (mut data, mut cost) = (vec![first], line_cost(traffic, &[], first));
        for pins in &choices[1..] {
            let free = pins.iter().filter(|pin| !data.contains(pin)).map(|&pin| (line_cost(traffic, &data, pin), pin));
            let (step, pin) = cheapest(free)?;
            data.push(pin);
            cost += step;
        }
        Some((cost, data))
    };
    cheapest(choices.first()?.iter().filter_map(from)).map(|(_, data)| data)
}

fn cheapest<T>(priced: impl Iterator<Item = (f32, T)>) -> Option<(f32, T)> {
    priced.min_by(|one, other| one.0.total_cmp(&other.0))
}

/// How surprising `data` is as a person's choice for DB7 downwards.
pub fn disorder(traffic: &Traffic, data: &[PortPin]) -> f32 {
    // A pin that the program never touches is no partner for lines that it drives.
    let is_output = |&&pin: &&PortPin| only(pin) & traffic.outputs != 0;
    let is_untouched = |pin: &&PortPin| !is_output(pin) && traffic.column(**pin).iter().all(|&bits| bits == 0);
    let strays = if data.iter().filter(is_output).count() * 2 > data.len() {
        data.iter().filter(is_untouched).count()
    } else {
        0
    };
    (0..data.len()).map(|line| line_cost(traffic, &data[..line], data[line])).sum::<f32>() + 12.0 * strays as f32
}

/// How surprising `pin` is as the next data line below `above`.
fn line_cost(traffic: &Traffic, above: &[PortPin], pin: PortPin) -> f32 {
    let follows = |first: PortPin, second: PortPin| {
        let is_listed_so = traffic.lists.iter().any(|list| list.windows(2).any(|pair| pair == [first, second]));
        first.port == second.port && first.bit + 1 == second.bit || is_listed_so
    };
    let step = match above.last() {
        None => 0.0,
        Some(&last) if follows(pin, last) => 0.0,
        Some(&last) if follows(last, pin) => 1.0,
        Some(_) => 4.0,
    };
    let is_in = |set: PinSet| only(pin) & set != 0;
    let is_idle_input = !is_in(traffic.outputs);
    // A program that polls must let go of DB7, and usually lets go of them all.
    let is_held_in_reads = traffic.released != 0 && !is_in(traffic.released);
    let oddities = [(is_idle_input, 1.0), (is_held_in_reads, if above.is_empty() { 8.0 } else { 0.5 })];
    step + oddities.iter().filter(|(applies, _)| *applies).map(|(_, cost)| cost).sum::<f32>()
}

/// How surprising it is, for a pin of the display, to move as `pin` did apart from E.
pub fn unrest_cost(traffic: &Traffic, pin: PortPin) -> f32 {
    let costs = [(traffic.unsteady, 4.0), (traffic.late, 2.0), (traffic.restless, 12.0)];
    costs.iter().filter(|(set, _)| only(pin) & set != 0).map(|(_, cost)| cost).sum()
}
