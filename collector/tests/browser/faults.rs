//! Pages that hang, crash, or try to leave.

use std::time::Duration;

use foreclick_collector::{Options, StepError};
use foreclick_model::{Selector, Step};
use rustix::process::{Pid, Signal, kill_process};

use crate::state::State;
use crate::support::{Site, click, explore, functions_not_run};

#[tokio::test]
async fn the_explorer_gets_past_every_fault_and_names_the_hang() {
    let site = Site::serve("hostile").await;
    let recording = explore(Options { hang_timeout: Duration::from_secs(15), ..site.options() }).await;
    // The page never answers again, so nothing says that `hang` ran.
    assert!(functions_not_run(&recording).iter().all(|name| *name == "hang"));
    assert!(recording.notices.iter().any(|notice| notice.message.contains("click #hang")));
    assert_eq!(site.visits(), 0);
}

#[tokio::test]
async fn dialogs_popups_and_downloads_leave_the_page_usable() {
    let site = Site::serve("hostile").await;
    let mut collector = site.launch().await;
    let menu = Step::RightClick { target: Selector("#menu".into()), at: None };
    for step in
        [click("#dialogs"), click("#popup"), click("#blank"), click("#download"), menu, click("#innocent")]
    {
        assert_eq!(collector.perform(&step).await, Ok(()), "{step}");
    }
    let recording = collector.recording();
    assert_eq!(State::last(&recording).show_global("answers"), "[Undefined, true, offered]");
    assert!(!functions_not_run(&recording).contains(&"innocent"));
    assert_eq!((recording.errors, site.visits()), (vec![], 0));
}

#[tokio::test]
async fn a_step_that_leaves_the_app_needs_a_restart() {
    let site = Site::serve("hostile").await;
    let mut collector = site.launch().await;
    for target in ["#leave", "#dead"] {
        assert_eq!(collector.perform(&click(target)).await, Err(StepError::LeftApp));
        assert_eq!(collector.perform(&click("#innocent")).await, Err(StepError::NeedsRestart));
        collector.restart().await.unwrap();
    }
    assert_eq!(site.visits(), 0);
}

/// Those that descend from this process, which has one browser at a time.
fn kill_renderers() {
    let list =
        std::process::Command::new("ps").args(["-A", "-ww", "-o", "pid=,ppid=,args="]).output().unwrap();
    let list = String::from_utf8_lossy(&list.stdout);
    let number = |line: &str, column| line.split_whitespace().nth(column)?.parse::<i32>().ok();
    let parent =
        |pid: &i32| number(list.lines().find(|line| number(line, 0) == Some(*pid))?, 1).filter(|it| *it > 1);
    let renderers =
        list.lines().filter(|line| line.contains("--type=renderer")).filter_map(|line| number(line, 0));
    for pid in renderers {
        if std::iter::successors(Some(pid), parent).any(|ancestor| ancestor as u32 == std::process::id()) {
            // It may have ended by itself.
            let _ = kill_process(Pid::from_raw(pid).unwrap(), Signal::KILL);
        }
    }
}

#[tokio::test]
async fn a_crashed_tab_is_replaced() {
    let site = Site::serve("errors").await;
    let mut collector = site.launch().await;
    kill_renderers();
    assert_eq!(collector.perform(&click("#plain")).await, Err(StepError::Crashed));
    collector.restart().await.unwrap();
    collector.perform(&click("#plain")).await.unwrap();
    assert_eq!(collector.recording().errors[0].steps, [click("#plain")]);
}
