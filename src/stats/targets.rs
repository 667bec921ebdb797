//! What views are counted for: the nodes of one site, or of several that share their stats.

use rustc_hash::FxHashMap;

use crate::site::{Id, PerId, Site};
use crate::url::BaseUrl;

/// What is known of another generator's site beyond our graphs.
#[derive(Clone, Default)]
pub struct Elsewhere {
    pub base_url: Option<BaseUrl>,
    /// Pages that are published, though they may be in no graph.
    pub addresses: Vec<String>,
}

pub struct Target<'s> {
    /// Where visitors find it.
    pub path: &'s str,
    pub is_destination: bool,
}

/// A page that is in several sites is one target. Those of the first site have the ids of its nodes.
pub struct Targets<'s> {
    pub base_url: Option<&'s BaseUrl>,
    pub all: PerId<Target<'s>>,
    /// Every path that leads to a target, the best claim first.
    pub paths: Vec<(&'s str, Id)>,
    /// For each site, each node's target.
    pub of_sites: Vec<PerId<Id>>,
}

impl<'s> Targets<'s> {
    pub fn new(sites: &[&'s Site], elsewhere: &'s Elsewhere) -> Targets<'s> {
        let base_url = elsewhere.base_url.as_ref();
        let mut targets = Targets {
            base_url,
            all: PerId::default(),
            paths: Vec::new(),
            of_sites: Vec::new(),
        };
        let mut published: FxHashMap<&str, Id> = FxHashMap::default();
        for site in sites {
            targets.add_site(site, &mut published);
        }
        for path in elsewhere
            .addresses
            .iter()
            .map(String::as_str)
            .filter(|&path| path != "/")
        {
            published.entry(path).or_insert_with(|| {
                let target = targets.all.push(Target {
                    path,
                    is_destination: true,
                });
                targets.paths.push((path, target));
                target
            });
        }
        for (site, of_site) in sites.iter().zip(&targets.of_sites) {
            targets.paths.extend(
                site.nodes
                    .iter()
                    .map(|(id, node)| (node.url.as_str(), of_site[id])),
            );
            targets.paths.extend(
                site.redirects
                    .iter()
                    .map(|(url, id)| (url.as_str(), of_site[*id])),
            );
        }
        targets
    }

    fn add_site(&mut self, site: &'s Site, published: &mut FxHashMap<&'s str, Id>) {
        let mut of_site = PerId::default();
        for node in site.nodes.values() {
            let address = node.addresses().first().map(String::as_str);
            let shared = address
                .and_then(|path| published.get(path))
                .filter(|_| !self.of_sites.is_empty())
                .copied();
            let path = address.unwrap_or(node.url.as_str());
            let target = shared.unwrap_or_else(|| {
                self.all.push(Target {
                    path,
                    is_destination: node.is_destination,
                })
            });
            // The views of an outline's start page are the home page's.
            for path in node
                .addresses()
                .iter()
                .filter(|&path| path != "/" || !node.is_fixture)
            {
                published.entry(path).or_insert(target);
                self.paths.push((path, target));
            }
            of_site.push(target);
        }
        self.of_sites.push(of_site);
    }
}
