//! Which variations a recorded reply gets, and for what reason.

use std::sync::Arc;

use foreclick_model::{Recording, Reply, SentRequest};
use foreclick_replies::{Schema, Survey, Test, Uses, operation_of, patched};
use serde_json::{Value, json};

/// Each reply is its method and path, the body of its request, and its own.
fn recording(replies: &[(&str, &str, Value)]) -> Recording {
    let mut recording = Recording { target: "http://app.test/".into(), ..Recording::default() };
    for (request, sent, body) in replies {
        let (method, path) = request.split_once(' ').unwrap();
        let (method, url, body) = (method.into(), format!("http://app.test{path}"), Some(body.to_string()));
        recording.replies.push(Reply { method, url, status: 200, content_type: None, body });
        recording.requests.push(SentRequest {
            body: Some(sent.to_string()),
            operation: operation_of(sent),
            steps: Vec::new(),
        });
    }
    recording
}

fn reading(names: &str) -> Uses {
    let mut uses = Uses::default();
    names.split(' ').for_each(|name| uses.add_read(name.trim_end_matches('!'), name.ends_with('!')));
    uses
}

fn survey(recording: &Recording, schema: Option<Schema>, uses: &Uses) -> Survey {
    let mut survey = Survey::default();
    survey.catch_up(recording, &Vec::from_iter(schema.map(Arc::new)), uses);
    survey
}

/// The sentences for the last reply, without the words that name its request.
fn sentences(recording: &Recording, schema: Option<Schema>, uses: &Uses) -> Vec<String> {
    let survey = survey(recording, schema, uses);
    let last = survey.varied.last().unwrap();
    let all = last.spots.iter().flat_map(|spot| &spot.alternatives).chain(&last.others);
    let short = |sentence: String| match sentence.split_once(" in the reply to ") {
        Some((what, rest)) => format!("{what}, {}", rest.split_once(", ").unwrap().1),
        None => sentence,
    };
    all.map(|it| short(it.variation.sentence())).collect()
}

#[test]
fn a_list_of_rows_may_be_empty_and_its_count_follows() {
    let body =
        json!({ "posts": [{ "id": 1 }, { "id": 2 }], "meta": { "total": 2, "page": 1 }, "at": [3, 4] });
    let survey = survey(&recording(&[("GET /api/posts?page=1", "", body.clone())]), None, &reading("at"));
    let [spot] = &survey.varied[0].spots[..] else { panic!("a list of numbers is no list of rows") };
    let variation = &spot.alternatives[0].variation;
    assert_eq!(variation.url, "/api/posts?*");
    let empty: Value = patched(body.to_string().as_bytes(), &variation.edits).unwrap().parse().unwrap();
    assert_eq!(empty, json!({ "posts": [], "meta": { "total": 0, "page": 1 }, "at": [3, 4] }));
}

#[test]
fn a_file_of_the_app_and_the_echo_of_a_write_do_not_vary() {
    for request in ["GET /levels.json", "POST /api/orders"] {
        let recording = recording(&[(request, "", json!({ "rows": [{ "id": 1 }] }))]);
        assert_eq!(sentences(&recording, None, &reading("rows")), [""; 0], "{request}");
    }
}

#[test]
fn what_a_like_object_has_held_is_evidence_and_an_envelope_or_another_member_of_a_union_is_none() {
    let after = |other: Value, own: Value| {
        let recording = recording(&[("GET /api/all", "", other), ("GET /api/one", "", own)]);
        sentences(&recording, None, &reading("owner data"))
    };
    let own = json!({ "id": 1, "type": "van", "owner": { "name": "A" } });
    let like = "`owner` is null, as it was for a like object from /api/all";
    assert_eq!(after(json!([{ "id": 2, "type": "van", "owner": null }]), own.clone()), [like]);
    assert_eq!(after(json!([{ "id": 2, "type": "bus", "owner": null }]), own.clone()), [""; 0]);
    assert_eq!(after(json!([{ "id": 2, "type": "van" }]), own), [""; 0]);
    assert_eq!(after(json!({ "code": 0, "data": null }), json!({ "code": 0, "data": { "id": 1 } })), [""; 0]);
}

#[test]
fn a_test_in_the_app_counts_only_for_that_kind_of_object_and_without_evidence_there_is_no_reason() {
    let recording = recording(&[("GET /api/me", "", json!({ "name": "A", "team": { "id": 1 } }))]);
    let tested_beside = |other: &str| {
        let mut uses = reading("team!");
        uses.add_test("team", Test::Truth, "it", [other.to_owned()].into());
        sentences(&recording, None, &uses)
    };
    assert_eq!(tested_beside("name"), ["`team` is null, which the app tests for elsewhere"]);
    assert_eq!(tested_beside("isLoading"), ["`team` is null, though nothing shows that this can be"]);
}

const PETS: &str = "openapi: 3.1.0
servers: [{ url: 'https://pets.test/v2' }]
paths:
  /pets/{id}:
    get:
      responses:
        200:
          content:
            application/json:
              schema: { $ref: '#/components/schemas/Pet' }
        404:
          content:
            application/json:
              schema: { properties: { code: { type: integer } } }
components:
  schemas:
    Named:
      required: [name, mood, toys, home]
      properties:
        name: { type: string }
        mood: { enum: [calm, wild] }
    Pet:
      allOf:
        - $ref: '#/components/schemas/Named'
        - properties:
            mother: { oneOf: [{ $ref: '#/components/schemas/Pet' }, { type: 'null' }] }
            toys: { type: array, minItems: 1, items: { type: string } }
            home:
              oneOf:
                - { required: [street], properties: { street: { type: string } } }
                - { required: [shelter], properties: { shelter: { type: [integer, 'null'] } } }
";

#[test]
fn a_schema_overrules_other_evidence_through_references_choices_and_cycles() {
    let pet = json!({ "name": "A", "mood": "calm", "toys": ["a", "b"], "home": { "shelter": 3 }, "mother": { "mood": "wild" } });
    let recording = recording(&[("GET /v2/pets/7", "", pet)]);
    let schema = Schema::openapi("pets.yaml", PETS).unwrap();
    assert_eq!(schema.notices(&recording), []);
    let all = sentences(&recording, Some(schema), &reading("name! mood toys home shelter mother"));
    let expected = [
        r#"`home` is {"street":"text"}, as pets.yaml allows"#,
        "`home.shelter` is null, as pets.yaml allows",
        r#"`mood` is "wild", as pets.yaml allows"#,
        "`mother` is null, as pets.yaml allows",
        "`mother` is missing, as pets.yaml allows",
        r#"`mother.mood` is "calm", as pets.yaml allows"#,
        "`toys` has one row, as pets.yaml allows",
        r#"the request for /v2/pets/7 gets status 404 with {"code":1}, as pets.yaml declares"#,
    ];
    assert_eq!(all, expected);
}

#[test]
fn swagger_and_openapi_3_0_say_null_in_their_own_ways() {
    let body = |word: &str| json!({ "properties": { "bio": { "type": "string", word: true } } });
    let swagger = json!({ "swagger": "2.0", "basePath": "/api", "paths": { "/me": { "get": { "responses": { "200": { "schema": body("x-nullable") } } } } } });
    let content = json!({ "content": { "application/json": { "schema": body("nullable") } } });
    let openapi =
        json!({ "openapi": "3.0.3", "paths": { "/me": { "get": { "responses": { "2XX": content } } } } });
    for document in [swagger, openapi] {
        let schema = Schema::openapi("api", &document.to_string()).unwrap();
        assert!(
            schema.notices(&recording(&[("GET /api/you", "", json!({}))]))[0]
                .message
                .contains("matches no request")
        );
        let all = sentences(
            &recording(&[("GET /api/me", "", json!({ "bio": "A" }))]),
            Some(schema),
            &reading("bio"),
        );
        assert_eq!(all[0], "`bio` is null, as api allows");
        assert!(!all.iter().any(|it| it.contains("missing")), "{all:?}");
    }
}

#[test]
fn graphql_is_followed_through_aliases_and_fragments_in_both_forms_of_a_schema() {
    let written =
        "type Query { films: [Film!]! } type Film { title: String! age: Age } enum Age { ALL ADULT }";
    let named = |name: &str| json!({ "kind": "OBJECT", "name": name });
    let wrapped = |kind: &str, inner: Value| json!({ "kind": kind, "ofType": inner });
    let films = wrapped("NON_NULL", wrapped("LIST", wrapped("NON_NULL", named("Film"))));
    let introspected = json!({ "data": { "__schema": { "queryType": { "name": "Query" }, "types": [
        { "name": "Query", "fields": [{ "name": "films", "type": films }] },
        { "name": "Film", "fields": [{ "name": "title", "type": wrapped("NON_NULL", named("String")) }, { "name": "age", "type": named("Age") }] },
        { "name": "Age", "enumValues": [{ "name": "ALL" }, { "name": "ADULT" }] },
    ] } } });
    let query =
        json!({ "query": "query All { all: films { ...F } } fragment F on Film { title age }" }).to_string();
    let recording = recording(&[(
        "POST /graphql",
        &query,
        json!({ "data": { "all": [{ "title": "A", "age": "ALL" }] } }),
    )]);
    for text in [written, &introspected.to_string()] {
        let all = sentences(
            &recording,
            Some(Schema::graphql("it", text).unwrap()),
            &reading("data! all title! age"),
        );
        let expected =
            ["`data.all` is empty", "`data.all[*].age` is null", r#"`data.all[*].age` is "ADULT""#];
        assert_eq!(all, expected.map(|what| format!("{what}, as it allows")));
    }
}

#[test]
fn a_broken_schema_is_refused_with_its_line() {
    let openapi =
        |from: &str, to: &str| Schema::openapi("it", &PETS.replace(from, to)).unwrap_err().to_string();
    assert_eq!(
        openapi("schemas/Named'", "schemas/Nmaed'"),
        r##"24: the `$ref` "#/components/schemas/Nmaed" leads nowhere"##
    );
    assert_eq!(
        openapi("name: { type: string }", "name: { type: text }"),
        r#"20: "text" is no type of a schema"#
    );
    assert!(openapi("    get:", "    get: @").starts_with("5: it is not YAML"));
    assert!(openapi("3.1.0", "4.0.0").starts_with("1: version"));
    assert!(
        Schema::openapi("it", "{\n\"openapi\": }").unwrap_err().to_string().starts_with("2: it is not JSON")
    );
    let graphql = |text| Schema::graphql("it", text).unwrap_err().to_string();
    assert!(graphql("type Query {\n  a Int\n}").starts_with("2: it is no GraphQL schema"));
    assert_eq!(graphql("type Query {\n\n  a: Flim\n}"), "3: the type `Flim` is not defined");
    assert!(graphql("{}").contains("no result of an introspection"));
}
