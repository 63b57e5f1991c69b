//! Whether a scan has reached much less of the app than the one before it.

use foreclick_model::{Notice, NoticeKind, Report, Shortfall};

use crate::{Past, Policy};

/// A scan that reaches less than this many percent says so.
const USUAL_LEAST_PERCENT: u8 = 50;

#[derive(Clone, Copy, Debug, Default)]
pub struct Extent {
    routes: usize,
    functions: usize,
}

impl Extent {
    pub fn of(report: &Report) -> Self {
        Self {
            routes: report.routes.iter().filter(|it| it.reached).count(),
            functions: report.stats.functions_run,
        }
    }
}

pub fn compare_reach(report: &mut Report, past: &Past, policy: &Policy) {
    let (now, before) = (Extent::of(report), past.extent);
    let least = policy.min_reach.unwrap_or_default().max(USUAL_LEAST_PERCENT);
    report.shortfall =
        [("routes", now.routes, before.routes), ("functions", now.functions, before.functions)]
            .map(|(of, now, before)| Shortfall { of: of.into(), now, before })
            .into_iter()
            .filter(|it| it.is_below(least))
            .min_by_key(|it| 100 * it.now / it.before);
    if let Some(shortfall) = &report.shortfall {
        let message = format!("{shortfall}; check the server, its data and the login");
        report.notices.insert(0, Notice { kind: NoticeKind::Incomplete, file: None, message });
    }
}
