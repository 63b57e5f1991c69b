//! Takes a picture of the page after each step of a proof.

use foreclick_collector::{Collector, Lookout};
use foreclick_model::{Pictures, Step, picture_of_step};

use super::trial::perform_when_ready;

/// A longer proof gets pictures of its last steps.
const MOST_FRAMES: usize = 24;

fn is_action(step: &Step) -> bool {
    !matches!(step, Step::Assume { .. })
}

/// Whether there is more than the load.
pub fn has_frames(steps: &[Step]) -> bool {
    let mut actions = steps.iter().filter(|step| is_action(step));
    !matches!((actions.next(), actions.next()), (None | Some(Step::Navigate { .. }), None))
}

/// The last step gets none, since the proof has its screenshot. So the fault does not happen again here.
pub async fn film(collector: &mut Collector, steps: &[Step]) -> Pictures {
    let mut frames = Pictures::new();
    let Some(last) = steps.iter().rposition(is_action) else { return frames };
    let Ok(mut replay) = collector.replay(steps, &Lookout::default()).await else { return frames };
    let opening = replay.opening();
    for done in opening..=last {
        if done > opening && perform_when_ready(&mut replay, &steps[..done]).await.is_err() {
            break;
        }
        // A run of one step is shown as one.
        let ends_a_run = done == opening || (is_action(&steps[done - 1]) && steps[done - 1] != steps[done]);
        if ends_a_run && last - done < MOST_FRAMES {
            frames.extend(replay.picture().await.map(|image| (picture_of_step(steps, done), image)));
        }
    }
    frames
}
