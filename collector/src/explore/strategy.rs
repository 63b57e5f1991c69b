//! Chooses the next move from what earlier ones did. It knows nothing of the browser or of real time,
//! so the same seed and the same app give the same run.

use std::collections::{HashMap, HashSet, VecDeque};

use fastrand::Rng;
use foreclick_model::{Gesture, Selector, Step};
use indexmap::IndexMap;

use super::moves::Tactic::Single;
use super::moves::{Candidate, Offer, StepMaker, Tactic, offers};
use crate::Viewport;
use crate::intercept::Shortcut;
use crate::survey::{Control, ControlRole, Survey};

/// How many screens' routes are kept.
const MOST_SCREENS: usize = 500;
/// For how many sets of stored keys the app is opened again.
const MOST_RETURN_VISITS: usize = 6;
/// After this many moves that found nothing, each click that the app answers gets one long burst.
const MOVES_BEFORE_LONG_BURSTS: u32 = 15;
const FAVOUR_OF_THE_SPEC: f64 = 1.5;
const LONG_BURST: u32 = 24;
/// Moves that promise less are not worth going back for.
const WORTH_A_RETURN: f64 = 0.25;

pub struct Plan {
    pub chosen: Candidate,
    pub steps: Vec<Step>,
}

/// What came of a move.
#[derive(Clone, Copy, Default)]
pub struct Response {
    /// App code ran, or the screen changed.
    pub responded: bool,
    /// It led to code, an error or a control that had not been seen.
    pub discovered: bool,
    /// It hung or crashed the page, or left the app.
    pub fatal: bool,
    /// The login was lost with it, which may also be chance.
    pub logged_out: bool,
}

#[derive(Clone, Copy, Default)]
struct Tally {
    tries: usize,
    responses: usize,
    /// Rises with each discovery, and fades with each try that makes none.
    luck: f64,
    is_fatal: bool,
    has_logged_out: bool,
    had_long_burst: bool,
}

struct Screen {
    /// The shortest known way to it from a clean start.
    route: Vec<Step>,
    moves: Vec<Candidate>,
    /// Those of them that may lead to another document, from which there may be no way back.
    exits: Vec<Candidate>,
    /// How many moves have been made on it.
    moves_made: usize,
    /// How often a run has been sent to it.
    returns: usize,
}

/// Repeats a move, since counters, lists and boards show their limits only so.
pub struct Burst {
    repeated: Candidate,
    /// `None` goes through the family.
    target: Option<Selector>,
    left: u32,
    is_long: bool,
}

impl Burst {
    /// A long burst counts as one move, so that neither the run nor the search ends in the middle of it.
    pub fn is_long(&self) -> bool {
        self.is_long && self.left > 0
    }
}

pub struct Strategy {
    /// Those that the app's code tests for.
    pub shortcuts: Vec<Shortcut>,
    random: Rng,
    viewport: Viewport,
    tallies: HashMap<Candidate, Tally>,
    tried_on_screen: HashSet<(Candidate, u32)>,
    tried_on_target: HashSet<(Tactic, Selector)>,
    families: HashSet<u32>,
    screens: IndexMap<u32, Screen>,
    fruitless_moves: u32,
    stored_keys: HashSet<u32>,
    /// Routes that are each taken once: to other start pages, and those that end in a reload, since an app starts
    /// differently with each set of keys in storage.
    return_visits: VecDeque<Vec<Step>>,
    /// The routes of the recorded events.
    waypoints: Vec<Vec<Step>>,
}

impl Strategy {
    pub fn new(seed: u64, viewport: Viewport) -> Self {
        Self {
            random: Rng::with_seed(seed),
            viewport,
            tallies: HashMap::new(),
            tried_on_screen: HashSet::new(),
            tried_on_target: HashSet::new(),
            families: HashSet::new(),
            screens: IndexMap::new(),
            shortcuts: Vec::new(),
            fruitless_moves: 0,
            stored_keys: HashSet::new(),
            return_visits: VecDeque::new(),
            waypoints: Vec::new(),
        }
    }

    /// Each screen that has been seen, with the shortest known way to it.
    pub fn screens(&self) -> impl Iterator<Item = (u32, &[Step])> {
        self.screens.iter().map(|(number, screen)| (*number, &screen.route[..]))
    }

    pub fn add_visit(&mut self, route: Vec<Step>) {
        self.return_visits.push_back(route);
    }

    /// Puts a visit before all that wait.
    pub fn add_urgent_visit(&mut self, route: Vec<Step>) {
        self.return_visits.push_front(route);
    }

    /// A third of all runs begin with one of these routes.
    pub fn add_waypoint(&mut self, route: Vec<Step>) {
        self.add_visit(route.clone());
        self.waypoints.push(route);
    }

    /// Notes a screen and the steps that led to it. Returns whether it has a new family of controls.
    pub fn observe(&mut self, survey: &Survey, steps: &[Step]) -> bool {
        if let Some(screen) = self.screens.get_mut(&survey.screen) {
            if steps.len() < screen.route.len() {
                screen.route = steps.to_vec();
            }
        } else if self.screens.len() < MOST_SCREENS {
            let mut promising = offers(survey, &self.shortcuts);
            promising.retain(|_, offer| offer.promise >= WORTH_A_RETURN);
            let exits = promising.iter().filter(|(offered, offer)| is_exit(**offered, offer, survey));
            let (exits, moves) =
                (exits.map(|(offered, _)| *offered).collect(), promising.keys().copied().collect());
            self.screens.insert(
                survey.screen,
                Screen { route: steps.to_vec(), moves, exits, moves_made: 0, returns: 0 },
            );
        }
        let has_room = survey.stored_keys != 0 && self.stored_keys.len() < MOST_RETURN_VISITS;
        if has_room && self.stored_keys.insert(survey.stored_keys) {
            self.return_visits.push_back([steps, &[Step::Reload]].concat());
        }
        let known = self.families.len();
        self.families.extend(survey.controls.iter().map(|control| control.family));
        self.families.len() > known
    }

    /// `None` if nothing can be done on this screen.
    pub fn plan(&mut self, survey: &Survey, ongoing: &mut Option<Burst>) -> Option<Plan> {
        let mut offers = offers(survey, &self.shortcuts);
        offers.retain(|offered, _| !self.tally(*offered).is_fatal);
        let mut burst = ongoing.take().filter(|burst| burst.left > 0 && offers.contains_key(&burst.repeated));
        // An open chooser takes all input until it is answered.
        let answer = Candidate { tactic: Single(Gesture::ChooseFiles), family: None };
        burst.take_if(|_| offers.contains_key(&answer));
        let chosen = match &burst {
            Some(burst) => burst.repeated,
            None if offers.contains_key(&answer) => answer,
            None => self.draw(&offers, survey)?,
        };
        let offer = &offers[&chosen];
        let fixed = burst.as_ref().and_then(|burst| burst.target.as_ref());
        let control = (offer.controls.iter().copied().find(|control| Some(&control.selector) == fixed))
            .or_else(|| self.pick_control(chosen.tactic, &offer.controls));

        let tally = self.tally(chosen);
        *ongoing = match burst {
            Some(burst) => Some(Burst { left: burst.left - 1, ..burst }),
            // In a large app everything responds, so only buttons and fields are worth repeating.
            None if survey.is_large
                && control.is_some_and(|it| matches!(it.role, ControlRole::Plain | ControlRole::Link(_))) =>
            {
                None
            }
            None if tally.had_long_burst && survey.controls.iter().any(|it| it.is_in_the_spec) => None,
            None => self.consider_burst(chosen, tally, offer, control),
        };
        self.tried_on_screen.insert((chosen, survey.screen));
        self.tried_on_target.extend(control.map(|control| (chosen.tactic, control.selector.clone())));
        if let Some(screen) = self.screens.get_mut(&survey.screen) {
            screen.moves_made += 1;
        }
        let mut maker = StepMaker {
            survey,
            shortcuts: &self.shortcuts,
            viewport: self.viewport,
            random: &mut self.random,
            tries: tally.tries,
        };
        Some(Plan { chosen, steps: maker.steps(chosen.tactic, control) })
    }

    /// The steps of a move that the caller has chosen.
    pub fn steps_for(&mut self, chosen: Candidate, control: &Control, survey: &Survey) -> Vec<Step> {
        self.tallies.entry(chosen).or_default().tries += 1;
        self.ordinary_steps(chosen.tactic, Some(control), survey)
    }

    /// The same, but the move does not count as tried.
    pub fn ordinary_steps(
        &mut self,
        tactic: Tactic,
        control: Option<&Control>,
        survey: &Survey,
    ) -> Vec<Step> {
        let Self { shortcuts, viewport, random, .. } = self;
        StepMaker { survey, shortcuts, viewport: *viewport, random, tries: 0 }.steps(tactic, control)
    }

    /// Steps that fill in a form, or for the group 0 the fields that are in none.
    pub fn entries(&mut self, survey: &Survey, group: u32) -> Vec<Step> {
        let Self { shortcuts, viewport, random, .. } = self;
        StepMaker { survey, shortcuts, viewport: *viewport, random, tries: 0 }.fill(group)
    }

    pub fn is_fatal(&self, candidate: Candidate) -> bool {
        self.tally(candidate).is_fatal
    }

    pub fn learn(&mut self, chosen: Candidate, outcome: Response) {
        let tally = self.tallies.entry(chosen).or_default();
        tally.tries += 1;
        tally.responses += usize::from(outcome.responded);
        tally.luck = tally.luck * 0.7 + f64::from(u8::from(outcome.discovered));
        tally.is_fatal |= outcome.fatal || (outcome.logged_out && tally.has_logged_out);
        tally.has_logged_out = outcome.logged_out;
        self.fruitless_moves = if outcome.discovered { 0 } else { self.fruitless_moves + 1 };
    }

    /// Whether a screen that has not had its share of returns offers a move that was never tried.
    pub fn has_loose_ends(&self) -> bool {
        self.has_unopened_pages()
            || self.screens.values().any(|screen| screen.returns == 0 && self.untried(screen) > 0)
    }

    /// Each way out of a page may take a run of its own.
    pub fn has_unopened_pages(&self) -> bool {
        let has_exits = |screen: &Screen| screen.exits.iter().any(|exit| !self.tallies.contains_key(exit));
        !self.return_visits.is_empty()
            || self
                .screens
                .values()
                .any(|screen| screen.returns < 3 * screen.exits.len() && has_exits(screen))
    }

    /// Whether the run has come to a page on which all has been tried, while others wait.
    pub fn is_at_a_dead_end(&self, survey: &Survey) -> bool {
        let is_spent =
            |screen: &Screen| self.untried(screen) == 0 && screen.moves_made >= 4 * screen.moves.len();
        let has_exits = self.screens.values().any(|screen| !screen.exits.is_empty());
        has_exits && self.has_unopened_pages() && self.screens.get(&survey.screen).is_some_and(is_spent)
    }

    /// The steps with which the next run should begin, to reach a screen that has more to offer.
    pub fn route(&mut self) -> Vec<Step> {
        if let Some(route) = self.return_visits.pop_front() {
            return route;
        }
        if !self.waypoints.is_empty() && self.random.u8(..3) == 0 {
            return self.waypoints[self.random.usize(..self.waypoints.len())].clone();
        }
        let appeal = |screen: &Screen| {
            let novelty = 10.0 * self.untried(screen) as f64
                + screen.moves.len() as f64 / (1 + screen.moves_made) as f64;
            novelty / ((1 + screen.returns).pow(2) as f64 * (5 + screen.route.len()) as f64)
        };
        let weights: Vec<(u32, f64)> =
            self.screens.iter().map(|(id, screen)| (*id, appeal(screen))).collect();
        let wants_route = self.has_loose_ends() || self.random.bool();
        let chosen = weighted_choice(&mut self.random, &weights).filter(|_| wants_route);
        let Some(screen) = chosen.and_then(|id| self.screens.get_mut(&id)) else { return Vec::new() };
        screen.returns += 1;
        screen.route.clone()
    }

    fn tally(&self, offered: Candidate) -> Tally {
        self.tallies.get(&offered).copied().unwrap_or_default()
    }

    fn untried(&self, screen: &Screen) -> usize {
        screen.moves.iter().filter(|offered| !self.tallies.contains_key(offered)).count()
    }

    fn draw(&mut self, offers: &IndexMap<Candidate, Offer>, survey: &Survey) -> Option<Candidate> {
        let weights: Vec<_> =
            offers.iter().map(|(offered, offer)| (*offered, self.weight(*offered, offer, survey))).collect();
        weighted_choice(&mut self.random, &weights)
    }

    fn weight(&self, offered: Candidate, offer: &Offer, survey: &Survey) -> f64 {
        let &Survey { screen, is_large, .. } = survey;
        let Tally { tries, responses, luck, .. } = self.tally(offered);
        // These take as long as dozens of other moves, and undo what those have built up.
        if matches!(offered.tactic, Single(Gesture::Reload) | Single(Gesture::Resize)) {
            return offer.promise * if tries == 0 { 5.0 } else { (1.0 + luck) / tries as f64 };
        }
        // Most functions of a large app are behind its buttons, and a run there is too short to leave them to chance.
        let is_a_button = offer.controls.first().is_some_and(|it| it.role == ControlRole::Button);
        if tries == 0 && is_large && is_a_button && offered.tactic == Single(Gesture::Click) {
            return 160.0;
        }
        if tries < offer.variants {
            return offer.promise * if tries == 0 { 40.0 } else { 10.0 };
        }
        let is_new_here = !self.tried_on_screen.contains(&(offered, screen));
        let is_untried =
            |control: &&Control| !self.tried_on_target.contains(&(offered.tactic, control.selector.clone()));
        let novelty = 1.0
            + 1.5 * f64::from(u8::from(is_new_here))
            + 2.0 * f64::from(u8::from(offer.controls.iter().any(is_untried)));
        // A click that no listener hears may still matter, as on a radio button.
        let liveliness = if responses > 0 { 1.0 } else { 0.3 / tries as f64 };
        // Where the spec names some controls, the order among those matters more than trying all the others.
        let breadth = match survey.controls.iter().any(|it| it.is_in_the_spec) {
            true if offer.controls.iter().any(|it| it.is_in_the_spec) => FAVOUR_OF_THE_SPEC,
            true => (offer.controls.len().max(1) as f64).powf(-0.25),
            false => (offer.controls.len().max(1) as f64).sqrt(),
        };
        offer.promise * novelty * liveliness * breadth * (1.0 + 4.0 * luck) / (tries as f64).powf(0.3)
    }

    fn pick_control<'a>(&mut self, tactic: Tactic, controls: &[&'a Control]) -> Option<&'a Control> {
        let is_untried =
            |control: &&Control| !self.tried_on_target.contains(&(tactic, control.selector.clone()));
        let untried: Vec<&Control> = controls.iter().copied().filter(is_untried).collect();
        self.random.choice(if untried.is_empty() { controls } else { &untried }).copied()
    }

    fn consider_burst(
        &mut self,
        repeated: Candidate,
        tally: Tally,
        offer: &Offer,
        control: Option<&Control>,
    ) -> Option<Burst> {
        let is_stale = self.fruitless_moves >= MOVES_BEFORE_LONG_BURSTS;
        if is_stale
            && repeated.tactic == Single(Gesture::Click)
            && tally.responses > 0
            && !tally.had_long_burst
        {
            self.tallies.entry(repeated).or_default().had_long_burst = true;
            let target = control.map(|control| control.selector.clone());
            return Some(Burst { repeated, target, left: LONG_BURST, is_long: true });
        }
        let repeats_well = matches!(
            repeated.tactic,
            Single(Gesture::Click) | Single(Gesture::Press) | Single(Gesture::Type) | Single(Gesture::Wait)
        );
        let is_many = offer.controls.len() > 3;
        if !repeats_well || tally.responses == 0 || self.random.u8(..if is_many { 3 } else { 8 }) > 0 {
            return None;
        }
        let stays = self.random.u8(..4) == 0;
        let target = control.filter(|_| stays).map(|control| control.selector.clone());
        let left = match repeated.tactic {
            Single(Gesture::Type) | Single(Gesture::Wait) => self.random.u32(1..4),
            _ => self.random.u32(3..12 + offer.controls.len() as u32),
        };
        Some(Burst { repeated, target, left, is_long: false })
    }
}

fn is_exit(offered: Candidate, offer: &Offer, survey: &Survey) -> bool {
    let document = |address: &'_ str| address.split('#').next().map(str::to_owned);
    let leaves = |control: &&Control| matches!(&control.role, ControlRole::Link(to) if document(to) != document(&survey.address));
    offered.tactic == Single(Gesture::Click) && offer.controls.iter().any(leaves)
}

fn weighted_choice<T: Copy>(random: &mut Rng, weights: &[(T, f64)]) -> Option<T> {
    let mut rest = random.f64() * weights.iter().map(|(_, weight)| weight).sum::<f64>();
    let reached = weights.iter().find(|(_, weight)| {
        rest -= weight;
        rest < 0.0
    });
    reached.or(weights.last()).map(|(item, _)| *item)
}
