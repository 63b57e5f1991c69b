//! Paths that a hidden text takes through random tests, so that each has a solution.

use std::time::Instant;

use fastrand::Rng;
use foreclick_domain::Value;
use foreclick_solver::{Choice, solve};

use crate::{evaluate, field, is, matches, not, op};

const PATHS: u64 = 300;

#[rustfmt::skip]
const HIDDEN: &[&str] = &[
    "INV-2031-0047", "kim.lee@post.example", "add 12 pears", "rgb(12, 200, 7)", "-73.25", "4096", "18:45",
    "/albums/77?page=3", "  Hello, World! ", "x=5;y=-8;mode=fast", "+44 20 7946", "#tag and @name", "3 x 14.5 kg",
];

#[rustfmt::skip]
const PATTERNS: &[&str] = &[
    r"^\d+$", r"^-?\d+(\.\d+)?$", r"[A-Z]", r"\s", r"^\S+@\S+\.\w{2,}$", r"^[a-z]+\(", r"\d{4}", r"^\W", r"page=\d",
    r"^\d\d:\d\d$", r"(kg|lb)$", r"^[A-Z]{3}-\d{4}-\d+$", r"[#@]\w+", r"^(add|remove) ",
];

/// A test of the text or of a piece of it, with constants that are near the hidden text's.
fn test(random: &mut Rng, text: &Value, hidden: &[Choice]) -> Value {
    let run = |value: &Value| evaluate(value, &hidden.to_vec());
    let spelt = run(text).to_text().unwrap().to_string();
    let separator =
        random.choice(spelt.matches(|it: char| !it.is_alphanumeric()).collect::<Vec<_>>()).unwrap_or(",");
    let piece = match random.u8(..8) {
        0 => op!("trim", text),
        1 => op!("toLowerCase", text),
        2 => op!("slice", text, random.usize(1..4), f64::INFINITY),
        3 | 4 => op!("splitPart", text, separator, random.usize(..2)),
        _ => text.clone(),
    };
    let content = run(&piece).to_text().unwrap().to_string();
    let cut = random.usize(..=content.len());
    let near = |number: Value, random: &mut Rng| {
        let threshold =
            run(&number).as_number().filter(|it| it.is_finite()).unwrap_or(0.0) + f64::from(random.i8(-3..4));
        if random.u8(..4) == 0 { is(&number, threshold) } else { op!("less", number, threshold) }
    };
    match random.u8(..10) {
        0 => is(&piece, if random.bool() { content.as_str() } else { "none" }),
        1 => op!("startsWith", piece, &content[..cut], 0.0),
        2 => op!("endsWith", piece, &content[cut..], f64::INFINITY),
        3 => op!("includes", piece, &content[cut..(cut + 3).min(content.len())], 0.0),
        4 => near(op!("length", piece), random),
        5 => near(op!("parseFloat", piece), random),
        6 => near(op!("splitCount", text, separator), random),
        7 => op!("isNaN", op!("number", piece)),
        _ => matches(&piece, random.choice(PATTERNS).unwrap()),
    }
}

#[test]
fn nearly_all_feasible_paths_are_solved() {
    let text = field("text");
    let input = solve(&[is(&text, "a")], 1).remove(0).remove(0).input;
    let (mut missed, mut times) = (Vec::new(), Vec::new());
    for seed in 0..PATHS {
        let random = &mut Rng::with_seed(seed);
        let hidden = vec![Choice { input: input.clone(), value: (*random.choice(HIDDEN).unwrap()).into() }];
        let tests: Vec<Value> = (0..random.usize(2..8)).map(|_| test(random, &text, &hidden)).collect();
        let taken = |test: Value| if evaluate(&test, &hidden) == true.into() { test } else { not(test) };
        let conditions: Vec<Value> = tests.into_iter().map(taken).collect();

        let started = Instant::now();
        let assignments = solve(&conditions, 3);
        times.push(started.elapsed());
        for assignment in &assignments {
            assert!(conditions.iter().all(|it| evaluate(it, assignment) == true.into()), "seed {seed}");
        }
        if assignments.is_empty() {
            missed.push(seed);
        }
    }
    times.sort();
    println!(
        "{} missed; median {:.1?}, slowest {:.1?}",
        missed.len(),
        times[times.len() / 2],
        times[times.len() - 1]
    );
    assert!(missed.len() as u64 * 50 <= PATHS, "missed the seeds {missed:?}");
}
