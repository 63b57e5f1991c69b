//! Findings across scans: their status, triage, lists and pruning.

use foreclick_model::{Absence, Confidence, Report, Rule, Triage};
use foreclick_store::{
    AppId, Decision, Filter, List, Order, Preference, Retention, ScanId, Standing, Store, Tally,
};
use jiff::Timestamp;

use crate::databases::{Database, on_both};
use crate::report;

on_both!(
    only_a_scan_that_says_so_fixes_a_finding,
    triage_lasts_until_a_fixed_finding_comes_back,
    lists_are_searched_sorted_and_paged,
    a_long_list_is_searched_for_rare_and_common_words_as_they_now_are,
    pruning_keeps_witnesses_triage_and_shared_sources,
    a_fixed_finding_is_opened_again_and_that_is_undone,
    a_search_finds_places_and_letters_of_any_case_and_spelling,
    a_finding_is_taken_from_the_wanted_history,
    an_app_keeps_the_newest_picture_of_each_name,
);

const APP: AppId = AppId(1);

/// A report with a finding for each letter, in a file of that name.
fn with(ids: &str) -> Report {
    let mut report = report();
    let template = report.findings.remove(0);
    let finding = |id: char| {
        let mut finding = template.clone();
        (finding.id, finding.location.file) = (id.into(), format!("{id}.js"));
        finding
    };
    Report { findings: ids.chars().map(finding).collect(), ..report }
}

fn fixing(ids: &str, report: Report) -> Report {
    let fixed =
        with(ids).findings.into_iter().map(|finding| Absence { finding, reason: "it is gone".into() });
    Report { fixed: fixed.collect(), ..report }
}

async fn save(store: &Store, report: Report) -> ScanId {
    store.save("shop", Timestamp::UNIX_EPOCH, &report).await.unwrap()
}

async fn decide(store: &Store, ids: &str, triage: Triage) -> Result<(), String> {
    let decision = Decision { at: Timestamp::UNIX_EPOCH, triage, comment: format!("'{triage}\0") };
    store.decide(APP, &Vec::from_iter(ids.chars().map(String::from)), &decision).await.unwrap()
}

async fn listed(store: &Store, filter: Filter) -> String {
    store.search(APP, &filter, 0, 50).await.unwrap().into_iter().map(|it| it.id).collect()
}

async fn only_a_scan_that_says_so_fixes_a_finding(database: &Database) {
    let store = database.open().await;
    let mut guess = with("a");
    guess.findings[0].confidence = Confidence::Possible;
    let mut statuses = Vec::new();
    for report in
        [guess.clone(), with("a"), with("a"), with(""), with("a"), fixing("a", with("")), guess, with("a")]
    {
        save(&store, report).await;
        statuses.push(store.tracked(APP, "a").await.unwrap().unwrap().status);
    }
    use Standing::*;
    assert_eq!(statuses, [New, New, Known, Unchecked, Known, Fixed, Fixed, Regressed]);
    let tally = Tally { new: 0, regressed: 1, fixed: 0, open: 1 };
    assert_eq!(store.apps().await.unwrap()[0].findings, tally);
    assert_eq!(
        store.scan(ScanId(6)).await.unwrap().unwrap().findings,
        Tally { fixed: 1, ..Tally::default() }
    );

    store
        .save("shop", Timestamp::UNIX_EPOCH, &Report { name: Some("other".into()), ..with("a") })
        .await
        .unwrap();
    assert_eq!(store.tracked(AppId(2), "a").await.unwrap().unwrap().status, New);
}

async fn triage_lasts_until_a_fixed_finding_comes_back(database: &Database) {
    let store = database.open().await;
    save(&store, with("abcd")).await;
    assert_eq!(decide(&store, "dz", Triage::Accepted).await, Err("z".into()));
    for (id, triage) in [("a", Triage::Accepted), ("b", Triage::FalseAlarm), ("c", Triage::Fixed)] {
        decide(&store, id, triage).await.unwrap();
    }
    let list = async |list| listed(&store, Filter { list, ..Filter::default() }).await;
    assert_eq!(
        [list(List::Open).await, list(List::Dismissed).await, list(List::Fixed).await],
        ["d", "ab", "c"]
    );

    save(&store, with("abcd")).await;
    assert_eq!([list(List::Open).await, list(List::Dismissed).await], ["cd", "ab"]);
    assert_eq!(
        store.app(APP).await.unwrap().unwrap().findings,
        Tally { new: 0, regressed: 1, fixed: 0, open: 2 }
    );
    assert_eq!(store.decisions(APP, "b").await.unwrap()[0].comment, "'false alarm\u{fffd}");
}

async fn lists_are_searched_sorted_and_paged(database: &Database) {
    let store = database.open().await;
    save(&store, with("bc")).await;
    let mut report = with("abc");
    report.findings[0].message = "100% of O'Neil_s\0 cart".into();
    report
        .findings
        .iter_mut()
        .zip([Confidence::Likely, Confidence::Likely, Confidence::Confirmed])
        .for_each(|(it, to)| it.confidence = to);
    save(&store, report).await;

    for (order, expected) in
        [(Order::Gravest, "cab"), (Order::Newest, "acb"), (Order::Oldest, "bca"), (Order::File, "abc")]
    {
        assert_eq!(listed(&store, Filter { order, ..Filter::default() }).await, expected, "{order:?}");
    }
    for (search, expected) in [
        ("o'neil CART", "a"),
        ("%", "a"),
        ("l_s", "a"),
        ("c_rt", ""),
        ("b.js null", "b"),
        ("!", ""),
        ("\"cart OR", ""),
        ("\0", "a"),
    ] {
        assert_eq!(
            listed(&store, Filter { search: search.into(), ..Filter::default() }).await,
            expected,
            "{search}"
        );
    }
    let filter =
        Filter { status: Some(Standing::Known), confidence: Some(Confidence::Likely), ..Filter::default() };
    assert_eq!(listed(&store, filter).await, "b");
    assert_eq!(store.search(APP, &Filter::default(), 1, 1).await.unwrap()[0].id, "a");
}

async fn a_long_list_is_searched_for_rare_and_common_words_as_they_now_are(database: &Database) {
    let store = database.open().await;
    let others = String::from_iter(('\u{4e00}'..).take(250));
    let mut report = with(&format!("a{others}"));
    report.findings[0].rule = Rule::BadArgument;
    for message in ["the rare voucher", "the odd ticket"] {
        report.findings[0].message = message.into();
        save(&store, report.clone()).await;
    }
    for order in [Order::Gravest, Order::Newest, Order::File] {
        let count = async |search: &str, rule| {
            let filter = Filter { search: search.into(), rule, order, ..Filter::default() };
            store.search(APP, &filter, 0, 300).await.unwrap().len()
        };
        assert_eq!(
            [count("voucher", None).await, count("Ticket .js", None).await, count(".js", None).await],
            [0, 1, 251]
        );
        assert_eq!(
            [count(".js", Some(Rule::BadArgument)).await, count("", Some(Rule::NullAccess)).await],
            [1, 250]
        );
    }
}

async fn pruning_keeps_witnesses_triage_and_shared_sources(database: &Database) {
    let store = database.open().await;
    for report in [with("ab"), with("b"), fixing("b", with("")), with("c")] {
        save(&store, Report { sources: [("app.js".into(), "é\0".into())].into(), ..report }).await;
    }
    decide(&store, "b", Triage::Accepted).await.unwrap();
    let prune =
        async |since, is_trial| store.prune(None, Retention { newest: 0, since }, is_trial).await.unwrap();
    assert_eq!(prune(Some(Timestamp::UNIX_EPOCH), false).await, []);
    assert_eq!(prune(None, true).await, [ScanId(2), ScanId(3)]);
    assert_eq!(prune(None, false).await, [ScanId(2), ScanId(3)]);

    assert_eq!(store.scans(None, 9).await.unwrap().len(), 2);
    assert_eq!(store.source(ScanId(1), "app.js").await.unwrap().as_deref(), Some("é\0"));
    assert_eq!(save(&store, with("b")).await, ScanId(5));
    let back = store.tracked(APP, "b").await.unwrap().unwrap();
    assert_eq!(
        (back.status, back.triage, back.first_scan),
        (Standing::Regressed, Triage::Accepted, ScanId(1))
    );
}

async fn a_fixed_finding_is_opened_again_and_that_is_undone(database: &Database) {
    let store = database.open().await;
    save(&store, with("ab")).await;
    save(&store, fixing("a", with("b"))).await;
    let fixed = store.tracked(APP, "a").await.unwrap();
    decide(&store, "a", Triage::Open).await.unwrap();
    assert_eq!(listed(&store, Filter::default()).await, "ab");

    assert_eq!(store.undo(APP, &["a".into(), "b".into()]).await.unwrap(), Err("b".into()));
    assert_eq!(listed(&store, Filter::default()).await, "ab");
    store.undo(APP, &["a".into()]).await.unwrap().unwrap();
    assert_eq!(store.tracked(APP, "a").await.unwrap(), fixed);
    assert_eq!(store.decisions(APP, "a").await.unwrap(), []);
}

async fn a_search_finds_places_and_letters_of_any_case_and_spelling(database: &Database) {
    let store = database.open().await;
    let mut report = with("abc");
    for (finding, (file, line)) in
        report.findings.iter_mut().zip([("%C3%84nderung.js", 41), ("änderung.js", 4), ("%5Bid%5D.js", 41)])
    {
        (finding.location.file, finding.location.line) = (file.into(), line);
    }
    report.findings[2].message = "ÜBERTRAG at 10:30".into();
    save(&store, report).await;
    for (search, expected) in [
        ("änderung", "ab"),
        ("ÄNDERUNG.js:41", "a"),
        ("änderung.js:4:17", "b"),
        ("[id].js:41", "c"),
        ("übertrag 10:30", "c"),
        ("änderung.js:5", ""),
    ] {
        let filter = Filter { search: search.into(), ..Filter::default() };
        assert_eq!(store.count(APP, &filter).await.unwrap(), expected.len(), "{search}");
        let mut ids = Vec::from_iter(listed(&store, filter).await.chars());
        ids.sort_unstable();
        assert_eq!(String::from_iter(ids), expected, "{search}");
    }
}

async fn a_finding_is_taken_from_the_wanted_history(database: &Database) {
    let store = database.open().await;
    for (name, branch) in [("live", "main"), ("preview", "topic")] {
        let mut report = Report { name: Some(name.into()), ..with("a") };
        report.revision.branch = Some(branch.into());
        save(&store, report).await;
    }
    for (preference, scan, names) in [
        (Preference::Newest, 2, ["preview", "live"]),
        (Preference::Branch("main"), 1, ["live", "preview"]),
        (Preference::Branch("other"), 2, ["preview", "live"]),
        (Preference::Named("live"), 1, ["live", "preview"]),
    ] {
        let (sighting, histories) = store.look_up_in("a", preference).await.unwrap();
        assert_eq!((sighting.scan.id, histories), (ScanId(scan), names.map(String::from).into()));
    }
    let refusal = store.look_up_in("a", Preference::Named("other")).await.unwrap_err();
    assert!(refusal.to_string().contains("preview, live"), "{refusal}");
}

async fn an_app_keeps_the_newest_picture_of_each_name(database: &Database) {
    let store = database.open().await;
    for pictures in [&[("/", 1), ("/old", 1)][..], &[("/", 2)]] {
        let pictures = pictures.iter().map(|&(name, byte)| (name.into(), [byte].into())).collect();
        save(&store, Report { pictures, ..with("") }).await;
    }
    assert!(store.picture_index(APP).await.unwrap()("/old"));
    store.prune(None, Retention { newest: 1, since: None }, false).await.unwrap();
    assert_eq!(
        [store.picture(APP, "/").await.unwrap(), store.picture(APP, "/old").await.unwrap()],
        [Some(vec![2]), None]
    );
}
