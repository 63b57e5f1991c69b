//! Bugs that show in a later render, behind a framework's error handling, or only in some order of events.

use std::fs;

use axum::routing::post;
use foreclick_model::{Finder, Report, Rule, Step};

use crate::faults::assert_notes;
use crate::harness::{Sandbox, Server, in_repository, shown, texts};
use crate::large::KIT;

const REACT: &[&str] = &["react/umd/react.production.min.js", "react-dom/umd/react-dom.production.min.js"];
const VUE: &[&str] = &["vue/dist/vue.global.prod.js"];
const JQUERY: &[&str] = &["jquery/dist/jquery.min.js"];

/// Makes the heap a large one.
const BALLAST: &str =
    "<script>const cells = Array.from({ length: 15000 }, (_, index) => ({ place: { index } }));</script>";

/// Scans a page with these packages of `tests/cases`, and `app` as its own script.
fn scan(packages: &[&str], body: &str, app: &str, address: &str, options: &[&str]) -> Report {
    let read = |file| fs::read_to_string(in_repository(&format!("tests/cases/node_modules/{file}"))).unwrap();
    let mut files = Vec::from_iter(packages.iter().map(|file| (format!("/node_modules/{file}"), read(file))));
    files.push(("/app.js".into(), app.into()));
    let scripts = String::from_iter(files.iter().map(|(path, _)| format!("<script src={path}></script>")));
    files.push(("/".into(), format!("<div id=root></div>{body}{scripts}")));
    let files = Vec::from_iter(files.iter().map(|(path, text)| (path.as_str(), text.as_str())));
    let server = Server::start(texts(&files));
    Sandbox::new().report(&format!("{}{address}", server.url), options)
}

/// The lines of the findings that are shown, each of which must have its proof.
#[track_caller]
fn proven_lines(report: &Report) -> Vec<u32> {
    let mut found = shown(report);
    assert!(
        found.iter().all(|&(_, file, _, is_proven)| file == "app.js" && is_proven),
        "{:#?}",
        report.findings
    );
    found.sort_by_key(|it| it.2);
    found.iter().map(|it| it.2).collect()
}

fn typed_for(report: &Report, line: u32) -> Vec<&str> {
    let finding = report.findings.iter().find(|it| it.is_shown() && it.location.line == line).unwrap();
    assert!(finding.found_by.contains(&Finder::Analysis), "{finding:#?}");
    let texts = finding.witness.steps.iter().filter_map(|step| match step {
        Step::Input { text, .. } | Step::Navigate { url: text } => Some(text.as_str()),
        _ => None,
    });
    texts.collect()
}

#[test]
fn typed_text_varies_in_a_render_that_a_debounce_leads_to_and_a_silent_boundary_hides() {
    let app = "const h = React.createElement;
        const Gate = ({ code }) => h('p', null, code.startsWith('GT/') ? code.match(/^GT.(\\d+)/)[1] : 'No gate');
        class Quiet extends React.Component {
          static getDerivedStateFromError() { return { hasFailed: true }; }
          render() { return this.state?.hasFailed ? 'Sorry' : this.props.children; }
        }
        function App() {
          const [code, setCode] = React.useState('');
          const onChange = ({ target }) => { clearTimeout(App.timer); App.timer = setTimeout(setCode, 250, target.value.toUpperCase()); };
          return h('main', null, h('input', { id: 'code', onChange }), h(Quiet, null, h(Gate, { code })));
        }
        console.error = () => {};
        ReactDOM.createRoot(root).render(h(App));";
    let report = scan(REACT, "", app, "", &[]);
    assert_eq!(proven_lines(&report), [2]);
    assert!(typed_for(&report, 2)[0].to_uppercase().starts_with("GT/"));
}

#[test]
fn a_form_stays_valid_while_one_of_its_fields_varies_and_so_does_a_part_of_the_address() {
    let app = "const { createApp, h, reactive } = Vue;
        const Row = { props: ['id'], setup: (props) => () => h('p', props.id.startsWith('old:') ? props.id.split('/')[1].trim() : '') };
        const save = ({ title }) => { document.title = title.startsWith('[') ? title.match(/^.(\\w+)]/)[1] : title; };
        const form = reactive({ title: '', note: '', sent: null, id: '' });
        Vue.watch(() => form.sent, save);
        const field = (name) => h('input', { name, onInput: (event) => { form[name] = event.target.value; } });
        const onSubmit = (event) => { event.preventDefault(); if (form.note && form.title.length > 4) form.sent = { title: form.title }; };
        const id = new URLSearchParams(location.search).get('row') ?? '';
        const app = createApp(() => [h(Row, { id: form.id }), h('form', { onSubmit }, [field('title'), field('note'), h('button', 'Save')])]);
        app.config.errorHandler = () => {};
        app.mount('#root');
        setTimeout(() => (form.id = id), 50);";
    let report = scan(VUE, "", app, "?row=new-17", &[]);
    assert_eq!(proven_lines(&report), [2, 3]);
    assert!(typed_for(&report, 2)[0].contains("row=old"));
    let typed = typed_for(&report, 3);
    assert!(
        typed.len() == 2 && typed.iter().any(|text| text.starts_with('[') && text.len() > 4),
        "{typed:?}"
    );
}

#[test]
fn an_error_counts_if_a_library_is_the_last_to_catch_it() {
    let kit = "const log = console.error; console.error = (...values) => log(...values);
        export const state = {};
        export async function mutate(work) { try { await work(); } catch (error) { state.error = error; } }
        export async function pass(work) { try { await work(); } catch (error) { state.error = error; throw error; } }
        export function probe(work) { try { work(); } catch (sample) { return typeof sample.stack; } }";
    let app = "import { mutate, pass, probe } from '/vendor/kit.js';
        const settings = () => JSON.parse('null');
        silent.onclick = () => mutate(async () => settings().a);
        meant.onclick = () => mutate(async () => { throw new TypeError('refused'); });
        probed.onclick = () => probe(() => settings().b);
        logged.onclick = () => { try { settings().c; } catch (error) { console.error(error); } };
        passed.onclick = () => pass(async () => settings().d).catch(console.error);";
    let buttons =
        ["silent", "meant", "probed", "logged", "passed"].map(|id| format!("<button id={id}>{id}</button>"));
    let page = format!("{}<script type=module src=/app.js></script>", buttons.concat());
    let server = Server::start(texts(&[("/", &page), ("/vendor/kit.js", kit), ("/app.js", app)]));
    assert_eq!(proven_lines(&Sandbox::new().report(&server.url, &[])), [3]);
}

#[test]
fn a_handler_that_a_library_holds_has_a_unit_before_it_fires() {
    let app = "const press = (event) => event.key === 'F9' && document.querySelector('dialog').close();
        ReactDOM.createRoot(root).render(React.createElement('input', { id: 'held', onKeyDown: press }));
        $('#wrapped').on('dblclick', () => document.querySelector('aside').remove());";
    let report =
        scan(&[REACT, JQUERY].concat(), "<button id=wrapped>Go</button>", app, "", &["--no-explore"]);
    for label in ["keydown #held", "dblclick #wrapped"] {
        assert!(report.units.iter().any(|unit| unit.label == label && !unit.fired), "{:#?}", report.units);
    }
    assert_eq!(proven_lines(&report), [1, 3]);
}

#[test]
fn a_conversion_is_shown_only_if_its_result_gets_out_and_a_request_is_one_finding() {
    let app = "const sizes = { small: 1 }, pick = () => sizes[document.title];
        table.onclick = () => { const all = { unused: `${pick()} cm`, used: 'Fine' }; out.textContent = all.used; };
        absorbed.onclick = () => { out.textContent = Math.sign(-pick()) || 0; };
        text.onclick = () => { out.textContent = `${pick()} cm`; };
        style.onclick = () => { out.style.width = 2 * pick() + 'px'; };
        stored.onclick = () => localStorage.setItem('size', JSON.stringify({ size: pick() + 1 }));
        load.onclick = async () => {
          const reply = await fetch('/app.js', { method: 'HEAD' });
          if (!reply.ok) await reply.json();
        };";
    let ids = ["table", "absorbed", "text", "style", "stored", "load"];
    let body = ids.map(|id| format!("<button id={id}>{id}</button>")).concat() + "<p id=out></p>";
    let report = scan(&[], &body, app, "", &[]);
    let lines = proven_lines(&report);
    assert!(matches!(lines[..], [4, 5, 6, 8 | 9]), "{lines:?}");
    let request = report.findings.iter().find(|it| it.rule == Rule::UncaughtException).unwrap();
    assert_eq!(request.also_at.len(), 1, "{request:#?}");
}

/// The app's state lies behind the kit, so the search for event orders sees nothing of it.
#[test]
fn a_large_page_gets_the_sequences_that_its_code_calls_for() {
    let app = "import { on, send } from '/vendor/kit.js';
        const find = (selector) => new WeakRef(document).deref().querySelectorAll(selector);
        function mount() {
          on(add, 'click', () => { const rows = find('li'); add.title = rows[rows.length - 1].textContent; });
          find('li button').forEach((button) => on(button, 'click', () => button.parentNode.remove()));
          const box = { current: note };
          on(save, 'click', () => send('/save').then(() => box.current.focus(), () => {}));
          on(away, 'click', (event) => { event.preventDefault(); history.pushState(0, '', '/away'); root.hidden = true; box.current = null; });
        }
        on(window, 'load', mount);";
    let rows = "<li><button>Remove</button></li>".repeat(7);
    let page = format!(
        "<a id=away href=/away>Away</a><div id=root><ul>{rows}</ul><button id=add>Add</button><input id=note>
        <button id=save>Save</button></div><script type=module src=/app.js></script>"
    );
    let router = texts(&[("/", &page), ("/vendor/kit.js", KIT), ("/app.js", app)]);
    let server = Server::start(router.route("/save", post(async || {})));
    let report = Sandbox::new().report(&server.url, &[]);
    assert_eq!(proven_lines(&report), [4, 7]);
    let late = report.findings.iter().find(|it| it.location.line == 7).unwrap();
    assert_eq!(late.steps, ["click #save", "click #away", "reply /save"]);
}

#[test]
fn in_a_large_page_text_varies_in_the_state_of_a_react_component() {
    let app = "function Search() { const [query, setQuery] = React.useState(''), tag = query.startsWith('tag:') && query.match(/:(\\w+)/)[1];
          return React.createElement('input', { id: 'query', title: `${tag} of ${cells.length}`, onChange: (event) => setQuery(event.target.value) });
        }
        ReactDOM.createRoot(root).render(React.createElement(Search));";
    let report = scan(REACT, BALLAST, app, "", &[]);
    assert_notes(&report, "has a large heap");
    assert_eq!(proven_lines(&report), [1]);
    assert!(typed_for(&report, 1)[0].starts_with("tag:"));
}

#[test]
fn in_a_large_page_text_varies_in_a_computed_value_that_a_slot_reads() {
    let app = "const { computed, createApp, h, ref } = Vue, Card = { setup: (_, { slots }) => () => h('p', slots.default()) };
        createApp({ setup() {
          const text = ref(''), host = computed(() => (text.value.startsWith('ssh ') ? text.value.split('@')[1].trim() : ''));
          return () => [h('input', { id: 'text', onInput: (event) => (text.value = event.target.value) }), h(Card, null, () => host.value)];
        } }).mount('#root');";
    let report = scan(VUE, BALLAST, app, "", &[]);
    assert_eq!(proven_lines(&report), [3]);
    assert!(
        report.units.iter().any(|unit| unit.label == "callback app.js:3, with other input"),
        "{:#?}",
        report.units
    );
}

#[test]
fn a_large_page_gets_its_shortcuts_while_a_new_thing_is_selected() {
    let app = "import { on } from '/vendor/kit.js';
        const shapes = new WeakRef(window.shapes = []);
        const selected = () => shapes.deref().find((shape) => shape.isSelected);
        function mount() {
          on(add, 'click', () => {
            const shape = { box: board.appendChild(Object.assign(document.createElement('div'), { textContent: 'Shape' })) };
            on(shape.box, 'pointerdown', () => (shape.isSelected = true));
            shapes.deref().push(shape);
          });
          on(document, 'keydown', (event) => event.ctrlKey && event.key === 'd' && selected() && selected().size.width);
          on(first, 'click', () => shapes.deref().length && shapes.deref()[0].box.remove());
        }
        on(window, 'load', mount);";
    let page = "<button id=add>Add</button><button id=first>Drop</button><div id=board></div><script type=module src=/app.js></script>";
    let server = Server::start(texts(&[("/", page), ("/vendor/kit.js", KIT), ("/app.js", app)]));
    let report = Sandbox::new().report(&server.url, &[]);
    assert_eq!(proven_lines(&report), [10]);
    assert_eq!(report.findings[0].steps.len(), 3, "{:#?}", report.findings[0]);
}

#[test]
fn a_prop_that_the_original_declares_is_no_misspelling() {
    let lines_of_findings = |original: &str| {
        let map = serde_json::json!({
            "version": 3, "sources": ["Card.svelte"], "sourcesContent": [original], "mappings": "AAAA;AACA",
        });
        let script = "const given = { cardClass: 'wide' };\n\
            document.body.onclick = () => document.body.classList.toggle('plain', !given.cardClasss);\n\
            //# sourceMappingURL=card-map.js";
        let server = Server::start(texts(&[
            ("/", "<button>Card</button><script src=card.js></script>"),
            ("/card.js", script),
            ("/card-map.js", &map.to_string()),
        ]));
        Vec::from_iter(shown(&Sandbox::new().report(&server.url, &[])).into_iter().map(|it| (it.0, it.2)))
    };
    assert_eq!(
        lines_of_findings("let given = $props();\nuse(given.cardClasss);"),
        [(Rule::AbsentProperty, 2)]
    );
    assert_eq!(lines_of_findings("let { cardClasss } = $props();\nuse(cardClasss);"), []);
}
