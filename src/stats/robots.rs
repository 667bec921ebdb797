//! Which user agents are not people: robots, feed readers and monitors.

use std::cell::RefCell;
use std::sync::LazyLock;

use isbot::Bots;
use regex::regex;
use rustc_hash::FxHashMap;
use xxhash_rust::xxh3::xxh3_64;

use crate::text::decode;

/// A log repeats few agents, so the answers are remembered, in a few MiB at most.
const AGENTS_KEPT: usize = 200_000;
const LONGEST_AGENT: usize = 400;

/// These patterns match agents, in lower case, that the `isbot` crate's list lacks.
const MORE_ROBOTS: [&str; 6] = [
    // Only a robot has these words.
    r"bot\b|crawl|scanner|scraper|preview|fetch|headless|@[a-z0-9-]+\.[a-z]",
    // These are feed readers.
    r"feed|rss|\d subscriber|podcast|newsboat|newsbeuter|netnewswire|liferea|akregator|reeder|vienna/|thunderbird/",
    // These are monitors and load balancers.
    r"monitor|probe|health.?check|\bcheck|synthetic|checkly|nagios|icinga|prometheus|blackbox|newrelic|datadog|gatus|nodeping|uptrends|gtmetrix|lighthouse",
    // These are libraries and tools.
    r"curl|python|java-http|^(node|undici|ruby|deno|bun|dart|got|faraday|reqwest|lychee)\b|powershell|playwright|puppeteer|selenium",
    // These crawlers have none of those words.
    r"googleother|whatsapp/|google-|meta-external|facebookcatalog|chatgpt-user|claude-(user|web)|perplexity-user|anthropic-ai|cohere-ai|mistralai-user",
    // These are scanners.
    r"censys|masscan|nuclei|nikto|sqlmap|wpscan|palo alto networks|internetmeasurement",
];

/// Phones and browsers with a robot's word in their name. These parts of an agent are passed over.
const INNOCENT_NAMES: [&str; 6] = [
    "cubot",
    "sogoumobilebrowser",
    "sogoumse",
    "ddg_android",
    "duckduckgo/",
    "netsurf",
];

static LIST: LazyLock<Bots> = LazyLock::new(|| {
    let mut list = Bots::default();
    list.append(&MORE_ROBOTS);
    list
});

#[derive(Default)]
pub struct Robots {
    /// Each answer is kept under the hash of its agent.
    answers: RefCell<FxHashMap<u64, bool>>,
}

impl Robots {
    pub fn has(&self, agent: &[u8]) -> bool {
        let agent = &agent[..agent.len().min(LONGEST_AGENT)];
        let mut answers = self.answers.borrow_mut();
        if answers.len() == AGENTS_KEPT {
            answers.clear();
        }
        *answers
            .entry(xxh3_64(agent))
            .or_insert_with(|| is_robot(agent))
    }
}

fn is_robot(agent: &[u8]) -> bool {
    // CloudFront writes a space as `%20`, or even `%2520`, and IIS as `+`.
    let mut agent = decode::lenient(agent)
        .to_ascii_lowercase()
        .replace("%2520", " ")
        .replace("%20", " ");
    if !agent.contains(' ') {
        agent = agent.replace('+', " ");
    }
    for name in INNOCENT_NAMES {
        if agent.contains(name) {
            agent = agent.replace(name, "a browser ");
        }
    }
    // A program that no list has yet calls itself `name/1.0`, or "compatible", and has none of a browser's words.
    let is_program = if agent.starts_with("mozilla/") {
        agent.contains("(compatible;")
    } else {
        regex!(r"^[^(/]+/v?[0-9]").is_match(&agent)
    };
    LIST.is_bot(&agent) || (is_program && !names_a_browser(&agent))
}

fn names_a_browser(agent: &str) -> bool {
    regex!("gecko|webkit|msie|opera|konqueror|firefox|chrom|safari|browser|\
         lynx|links|w3m|dillo|ladybird|emacs|android|iphone|midp|wap|nokia|blackberry|ucweb|netfront").is_match(agent)
}

#[cfg(test)]
mod tests {
    use super::is_robot;

    #[test]
    fn people_pass() {
        for agent in [
            "Mozilla/5.0 (Linux; Android 10; CUBOT X30) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/120.0.0.0 Mobile Safari/537.36",
            "Mozilla/5.0 (Linux; Android 9; Cubot) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/99.0 Mobile Safari/537.36",
            "Mozilla/5.0 (Linux; Android 8.1.0; CUBOT_POWER Build/O11019) AppleWebKit/537.36 Chrome/80.0 Mobile Safari/537.36",
            "Mozilla/5.0 (iPhone; CPU iPhone OS 17_4 like Mac OS X) AppleWebKit/605.1.15 Version/17.4 DuckDuckGo/7 Safari/605.1.15",
            "Mozilla/5.0%20(X11;%20Linux%20x86_64;%20rv:128.0)%20Gecko/20100101%20Firefox/128.0",
            "Lynx/2.9.0 libwww-FM/2.14 SSL-MM/1.4.1",
            "NetSurf/3.10 (Linux)",
            "Chrome",
            "Mozilla/5.0",
            "Mozilla/4.0 (compatible; MSIE 8.0; Windows NT 6.1)",
        ] {
            assert!(!is_robot(agent.as_bytes()), "{agent}");
        }
    }

    #[test]
    fn robots_feed_readers_and_monitors_do_not() {
        for agent in [
            "Mozilla/5.0 (Linux; Android 10; CUBOT X30) (compatible; Googlebot/2.1)",
            "Mozilla/5.0 AppleWebKit/537.36 (KHTML, like Gecko); compatible; ChatGPT-User/1.0",
            "Mozilla/5.0 (compatible; GoogleOther)",
            "Tiny%20Tiny%20RSS/1.11",
            "Amazon+CloudFront",
            "NetNewsWire",
            "Newsboat/2.31.0 (Linux x86_64)",
            "kube-probe/1.29",
            "ELB-HealthChecker/2.0",
            "Blackbox Exporter/0.24.0",
            "node",
            "Unheard-Of/0.3",
            "Mozilla/5.0 (compatible; UnheardOf/1.0)",
        ] {
            assert!(is_robot(agent.as_bytes()), "{agent}");
        }
    }
}
