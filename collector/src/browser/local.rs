//! Which hosts are on this machine, and the arguments that hold the browser to them.

use std::fs;
use std::net::{IpAddr, Ipv4Addr, Ipv6Addr};
use std::sync::LazyLock;

use indexmap::IndexMap;
use url::{Host, Url};

const HOSTS_FILE: &str = "/etc/hosts";
/// A hosts file that blocks advertisements has more names than a command line can hold.
const MOST_NAMES: usize = 200;

/// The file is read once, so that the check of the target and each browser see the same names.
pub static HOSTS: LazyLock<Hosts> =
    LazyLock::new(|| Hosts::parse(&String::from_utf8_lossy(&fs::read(HOSTS_FILE).unwrap_or_default())));

/// Whether the URL means loopback by its text alone, and so to a browser on any machine.
pub fn is_loopback(url: &Url) -> bool {
    match url.host() {
        Some(Host::Domain(name)) => is_localhost(name),
        Some(Host::Ipv4(address)) => address.is_loopback() || address.is_unspecified(),
        Some(Host::Ipv6(address)) => address.is_loopback(),
        None => false,
    }
}

/// Whether the URL means loopback to a browser that is started here, by its text or by the hosts file.
///
/// DNS is never asked: its answers are not the user's own, and may change during a scan.
pub fn is_on_this_machine(url: &Url) -> bool {
    is_loopback(url) || HOSTS.name_of(url).is_some()
}

fn is_localhost(name: &str) -> bool {
    name == "localhost" || name.ends_with(".localhost")
}

/// The names that a hosts file maps to loopback and to nothing else, with their addresses.
pub struct Hosts(IndexMap<String, Vec<IpAddr>>);

impl Hosts {
    fn parse(text: &str) -> Self {
        let mut names: IndexMap<String, Vec<IpAddr>> = IndexMap::new();
        for line in text.lines() {
            let mut words = line.split('#').next().unwrap_or_default().split_whitespace();
            let Some(first) = words.next() else { continue };
            // An address that cannot be read, such as one with a zone, is not known to be loopback.
            let address = first.parse().unwrap_or(Ipv4Addr::UNSPECIFIED.into());
            for name in words {
                names.entry(name.to_ascii_lowercase()).or_default().push(address);
            }
        }
        // Other characters would have a meaning in the browser's rules.
        let is_plain =
            |name: &str| name.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-._".contains(&byte));
        names.retain(|name, addresses| {
            is_plain(name) && !is_localhost(name) && addresses.iter().all(IpAddr::is_loopback)
        });
        Self(names)
    }

    fn name_of<'a>(&self, url: &'a Url) -> Option<&'a str> {
        url.domain().filter(|name| self.0.contains_key(*name))
    }

    /// The rule that leads a name to its address without a look-up.
    fn rule(&self, name: &str) -> String {
        let addresses = &self.0[name];
        // The server may listen on only one of the two, and the browser tries both for `localhost`.
        let has_both = addresses.contains(&Ipv4Addr::LOCALHOST.into())
            && addresses.contains(&Ipv6Addr::LOCALHOST.into());
        match addresses[0] {
            _ if has_both => format!("MAP {name} localhost"),
            IpAddr::V4(address) => format!("MAP {name} {address}"),
            IpAddr::V6(address) => format!("MAP {name} [{address}]"),
        }
    }

    /// Every connection of every frame and worker, to an address too, goes through the host resolver.
    pub fn browser_arguments(&self, target: &Url, is_offline: bool) -> Vec<String> {
        let own = self.name_of(target);
        let mut rules = Vec::from_iter(own.map(|name| self.rule(name)));
        let mut arguments = Vec::new();
        if is_offline {
            let others = self.0.keys().filter(|name| Some(name.as_str()) != own);
            rules.extend(others.take(MOST_NAMES).map(|name| self.rule(name)));
            rules.push("MAP * ~NOTFOUND".to_owned());
            let literal = target.host_str().filter(|_| is_loopback(target));
            for host in ["localhost", "*.localhost", "127.0.0.1", "::1"].into_iter().chain(literal) {
                rules.push(format!("EXCLUDE {host}"));
            }
            arguments.push("--webrtc-ip-handling-policy=disable_non_proxied_udp".to_owned());
        }
        if !rules.is_empty() {
            arguments.push(format!("--host-resolver-rules={}", rules.join(", ")));
            // A proxy would resolve names itself, and might reach the real site of the same name.
            arguments.push("--no-proxy-server".to_owned());
        }
        arguments
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const FILE: &str = "127.0.0.1 localhost\r\n127.0.0.1\tShop.test api.shop.test # old.test\n::1 shop.test six.test\n\
        # 127.0.0.1 off.test\n0.0.0.0 blocked.test\n127.0.0.1 split.test zone.test *.wild.test a,b\n\
        192.0.2.7 split.test far.test\nfe80::1%lo0 zone.test\n";

    fn arguments(file: &str, target: &str, is_offline: bool) -> String {
        Hosts::parse(file).browser_arguments(&target.parse().unwrap(), is_offline).join(" ")
    }

    #[test]
    fn names_that_only_look_local_are_not_loopback() {
        let loopback = |url: &str| is_loopback(&url.parse().unwrap());
        assert!(
            ["http://localhost", "http://app.localhost", "http://127.0.0.9", "http://[::1]"].map(loopback)
                == [true; 4]
        );
        assert!(
            ["http://localhost.test", "http://127.0.0.1.test", "http://notlocalhost"].map(loopback)
                == [false; 3]
        );
    }

    #[test]
    fn a_name_is_local_if_the_hosts_file_gives_it_loopback_addresses_only() {
        assert_eq!(Vec::from_iter(Hosts::parse(FILE).0.keys()), ["shop.test", "api.shop.test", "six.test"]);
    }

    #[test]
    fn the_browser_is_held_to_the_address_that_was_checked() {
        assert_eq!(
            arguments(FILE, "http://six.test:81/", false),
            "--host-resolver-rules=MAP six.test [::1] --no-proxy-server"
        );
        assert_eq!(arguments(FILE, "http://localhost/", false), "");
        assert_eq!(arguments(FILE, "http://split.test/", false), "");
        assert!(arguments(FILE, "http://shop.test/", true).contains(
            "=MAP shop.test localhost, MAP api.shop.test 127.0.0.1, MAP six.test [::1], MAP * ~NOTFOUND, "
        ));
    }

    #[test]
    fn a_long_block_list_does_not_crowd_out_the_target() {
        let list: Vec<_> = (0..50_000).map(|number| format!("127.0.0.1 ad{number}.test\n")).collect();
        let arguments = arguments(&(list.concat() + FILE), "http://shop.test/", true);
        assert!(arguments.contains("MAP shop.test ") && arguments.len() < 10_000);
    }
}
