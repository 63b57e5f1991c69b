//! The names of requests, which leave out the ids that change from run to run.

use url::{Position, Url};

/// As an assumption names it. A request that writes may go to another row the next time, so its id is left open.
pub fn address_of_request(method: &str, url: &Url, target: &Url) -> String {
    let start = if url.origin() == target.origin() { Position::BeforePath } else { Position::BeforeScheme };
    let parts = Vec::from_iter(url.path().split('/'));
    match parts.iter().skip(2).position(|part| is_an_id(part)).filter(|_| method != "GET") {
        Some(at) => format!("{}{}/*", &url[start..Position::BeforePath], parts[..at + 2].join("/")),
        None => url[start..Position::AfterQuery].to_owned(),
    }
}

fn is_an_id(part: &str) -> bool {
    let is_a_version = part.len() == 2 && part.starts_with('v');
    !is_a_version && part.contains(|it: char| it.is_ascii_digit() || "-_".contains(it))
}

/// The same for requests that differ only in ids or slugs. The parts in the middle of a path are most often such.
pub fn kind_of_request(method: &str, url: &Url) -> String {
    let parts = Vec::from_iter(url.path().split('/').skip(1));
    let names = parts.iter().enumerate().map(|(at, &part)| {
        if at > 0 && (is_an_id(part) || (2..parts.len() - 1).contains(&at)) { "*" } else { part }
    });
    format!("{method} /{}", Vec::from_iter(names).join("/"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_id_of_a_request_that_writes_is_left_open() {
        let url = |text: &str| text.parse::<Url>().unwrap();
        let address = |method, text| address_of_request(method, &url(text), &url("http://a.test/"));
        assert_eq!(address("POST", "http://a.test/api/v1/posts/my-post/likes"), "/api/v1/posts/*");
        assert_eq!(address("DELETE", "http://b.test/posts/7"), "http://b.test/posts/*");
        assert_eq!(address("GET", "http://a.test/posts/7?a=1"), "/posts/7?a=1");
    }

    #[test]
    fn requests_are_of_one_kind_if_only_their_ids_differ() {
        let kind = |path: &str| kind_of_request("DELETE", &format!("http://a.test{path}").parse().unwrap());
        assert_eq!(kind("/api/users/2"), kind("/api/users/f3-a"));
        assert_eq!(kind("/api/users/ada/follow"), kind("/api/users/grace/follow"));
        assert_ne!(kind("/api/users/2"), kind("/api/orders/2"));
    }
}
