//! Takes a finding's footprint: the code that it rests on, and the shape of the replies that it came with.

use std::collections::{BTreeMap, BTreeSet};

use foreclick_model::{
    CodeDigest, Course, ExchangeDigest, Footprint, FunctionIndex, Reply, RuntimeError, Script, Span,
};
use serde_json::Value;
use url::Url;

use crate::code::{Piece, digest_of, digest_of_name, digest_of_text};
use crate::source::Sources;
use crate::suspect::without_numbers;

/// `causes` are the frames of the stack and the origin of the bad value. `course` is that of the replay that showed it.
pub fn take(place: Option<Span>, causes: &[Span], course: Option<&Course>, sources: &Sources) -> Footprint {
    let piece = place.and_then(|span| sources.piece_at(span));
    let digest = |&span: &Span| match sources.piece_at(span) {
        Some(piece) => Some(piece.digest),
        None => sources.resolve(span).map(|(script, _)| whole_script(script)),
    };
    let others = match course {
        Some(course) => BTreeSet::from_iter(pieces_run(course, sources).map(|piece| piece.digest)),
        None => whole_files(sources).collect(),
    };
    let spans = Vec::from_iter(place.into_iter().chain(causes.iter().copied()));
    let replies = course.map_or(&[][..], |course| &course.replies);
    Footprint {
        place: piece.map(|piece| piece.digest),
        function: piece.and_then(|piece| piece.name.clone()),
        causes: Vec::from_iter(BTreeSet::from_iter(spans.iter().filter_map(digest))),
        others: others.into_iter().chain(static_files(replies, sources)).collect(),
        elements: elements(
            spans.iter().filter_map(|&span| sources.excerpt(span)).map(|it| it.text()),
            sources,
        ),
        exchanges: exchanges(replies),
        errors: course.iter().flat_map(|course| &course.uncaught).map(digest_of_error).collect(),
        ..Footprint::default()
    }
}

/// For a finding that was stored without one.
pub fn footprint_of_file(text: &str) -> Footprint {
    Footprint { file_text: Some(digest_of_text(text)), ..Footprint::default() }
}

pub fn pieces_run<'s>(course: &'s Course, sources: &'s Sources) -> impl Iterator<Item = &'s Piece> {
    course.functions.iter().flat_map(|function| {
        let pieces = sources.pieces(function.script);
        let from = pieces.partition_point(|piece| piece.index < function.index);
        // A script of which any function has run has started too.
        let top_levels = pieces.iter().take_while(|piece| piece.index == FunctionIndex::TOP_LEVEL);
        let is_first =
            course.functions.range(..function).next_back().is_none_or(|it| it.script != function.script);
        let own = pieces[from..].iter().take_while(|piece| piece.index == function.index);
        top_levels.take_while(move |_| is_first).chain(own)
    })
}

pub fn whole_script(script: &Script) -> CodeDigest {
    CodeDigest(digest_of_name(&script.file), digest_of([&*script.text]))
}

/// One digest for what each script has of each file of the app.
pub fn whole_files<'s>(sources: &'s Sources) -> impl Iterator<Item = CodeDigest> + 's {
    sources.scripts().iter().flat_map(|script| {
        let mut sums: BTreeMap<u32, u32> = BTreeMap::new();
        for Piece { digest: CodeDigest(file, code), .. } in sources.pieces(script.id) {
            let sum = sums.entry(*file).or_insert(1);
            *sum = sum.wrapping_add(*code);
        }
        sums.into_iter().map(|(file, sum)| CodeDigest(file, sum))
    })
}

/// In a folder, the pages and the data are code too.
pub fn static_files(replies: &[Reply], sources: &Sources) -> Vec<CodeDigest> {
    if !sources.recording().is_static {
        return Vec::new();
    }
    let data = replies.iter().filter(|reply| !has_failed(reply));
    let data = data.filter_map(|reply| Some((Url::parse(&reply.url).ok()?, reply.body.as_deref()?)));
    let digest = |file: &str, text: &str| CodeDigest(digest_of_name(file), digest_of_text(text));
    let pages = sources.documents().map(|(file, text)| digest(file, text));
    pages.chain(data.map(|(url, text)| digest(url.path(), text))).collect()
}

/// The quoted words of some code that a page has as ids.
pub fn elements(code: impl Iterator<Item = String>, sources: &Sources) -> Vec<String> {
    let is_in_an_id = |it: char| it.is_alphanumeric() || matches!(it, '-' | '_');
    let attributes = sources.documents().flat_map(|(_, text)| text.split(" id=").skip(1));
    let ids =
        attributes.filter_map(|it| it.trim_start_matches(['"', '\'']).split(|it| !is_in_an_id(it)).next());
    let ids = BTreeSet::from_iter(ids.filter(|id| !id.is_empty()));
    let mut named = BTreeSet::new();
    for text in code {
        let words = text.split(['"', '\'', '`']).map(|word| word.trim_start_matches('#'));
        named.extend(words.filter(|word| ids.contains(word)).map(String::from));
    }
    named.into_iter().collect()
}

pub fn digest_of_error(error: &RuntimeError) -> u32 {
    digest_of([error.name.as_deref().unwrap_or_default(), &without_numbers(&error.message)])
}

pub fn has_failed(reply: &Reply) -> bool {
    !(1..400).contains(&reply.status)
}

pub fn digest_of_request(reply: &Reply) -> u32 {
    let path = Url::parse(&reply.url).map(|url| url.path().to_owned()).unwrap_or_default();
    let names = path.split('/').filter(|part| !part.contains(|it: char| it.is_ascii_digit()));
    digest_of([&*reply.method].into_iter().chain(names))
}

pub fn exchanges(replies: &[Reply]) -> Vec<ExchangeDigest> {
    let digest = |reply: &Reply| {
        let mut fields = BTreeSet::new();
        if let Some(json) = reply.body.as_deref().and_then(|body| serde_json::from_str(body).ok()) {
            add_fields(&json, "", &mut fields);
        }
        let shape = digest_of(fields.iter().map(String::as_str));
        ExchangeDigest { request: digest_of_request(reply), has_failed: has_failed(reply), shape }
    };
    Vec::from_iter(BTreeSet::from_iter(replies.iter().map(digest)))
}

/// The path and the kind of each value. An object also counts with its set of keys, so that a row which lacks one shows.
fn add_fields(value: &Value, path: &str, fields: &mut BTreeSet<String>) {
    let kind = match value {
        Value::Null => "null".into(),
        Value::Bool(value) => value.to_string(),
        Value::Number(_) => "number".into(),
        Value::String(text) => if text.is_empty() { "no text" } else { "text" }.into(),
        Value::Array(items) => {
            items.iter().for_each(|item| add_fields(item, &format!("{path}[]"), fields));
            if items.is_empty() { "no rows" } else { "rows" }.into()
        }
        Value::Object(members) => {
            members.iter().for_each(|(name, it)| add_fields(it, &format!("{path}.{name}"), fields));
            Vec::from_iter(members.keys().map(String::as_str)).join(",")
        }
    };
    fields.insert(format!("{path} {kind}"));
}
