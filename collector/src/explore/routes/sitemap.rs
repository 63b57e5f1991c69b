//! Reads the addresses of a `sitemap.xml`.

use scraper::{Html, Selector};
use url::{Position, Url};

/// A sitemap names the host that the app is published on, so only the paths count.
pub fn addresses(xml: &[u8], home: &Url) -> Vec<Url> {
    let document =
        Html::parse_fragment(&String::from_utf8_lossy(xml).replace("<![CDATA[", "").replace("]]>", ""));
    let places = Selector::parse("loc").expect("the selector is valid");
    let on_this_server = |place: scraper::ElementRef| {
        let published = home.join(place.text().collect::<String>().trim()).ok()?;
        home.join(&published[Position::BeforePath..]).ok().filter(|url| url.origin() == home.origin())
    };
    document.select(&places).filter_map(on_this_server).collect()
}

#[cfg(test)]
mod tests {
    #[test]
    fn each_place_is_moved_to_the_scanned_server() {
        let xml = "\u{feff}<?xml version='1.0'?><urlset><url><loc>\r\n https://shop.test/a?x=1&amp;y=2 </loc></url>
            <url><loc><![CDATA[https://shop.test/b]]></loc></url><url><loc>https://shop.test//other.test/</loc></url></urlset>";
        let found = super::addresses(xml.as_bytes(), &"http://localhost:3000/".parse().unwrap());
        assert_eq!(
            Vec::from_iter(found.iter().map(|it| it.as_str())),
            ["http://localhost:3000/a?x=1&y=2", "http://localhost:3000/b"]
        );
    }
}
