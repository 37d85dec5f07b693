//! Types, and their unification by union-find, after Huet (1976).
//!
//! A type is a node in a graph. Unifying two links one to the other, so shared parts are compared once, however large
//! they would be written out. The occurs check is one search for cycles at the end. Both take near-linear time.

use std::collections::{HashMap, HashSet};

use quintet::source::{Arena, Span, id, stack};

id! { pub struct TypeId; }

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Shape {
    Unknown,
    Unit,
    Bool,
    Int,
    Float,
    /// Its one part is the item.
    Array,
    Tuple,
    /// Its parts are the parameters and then the result.
    Function,
}

pub struct Node {
    pub shape: Shape,
    pub parts: Vec<TypeId>,
    /// The code that has or needs this shape. A message points there to say why a type is what it is.
    pub origin: Span,
    /// The type that this one has been found to equal, and where that was found.
    link: Option<(TypeId, Span)>,
}

#[derive(Default)]
pub struct Types {
    nodes: Arena<TypeId, Node>,
    /// Each link as it was before the unification in progress changed it.
    trail: Vec<(TypeId, Option<(TypeId, Span)>)>,
}

impl Types {
    pub fn add(&mut self, shape: Shape, parts: Vec<TypeId>, origin: Span) -> TypeId {
        self.nodes.push(Node { shape, parts, origin, link: None })
    }

    /// A type with no parts.
    pub fn plain(&mut self, shape: Shape, origin: Span) -> TypeId {
        self.add(shape, Vec::new(), origin)
    }

    /// The one node that stands for a type and all that equal it.
    pub fn root(&self, mut ty: TypeId) -> TypeId {
        while let Some((next, _)) = self.nodes[ty].link {
            ty = next;
        }
        ty
    }

    /// What is known of a type.
    pub fn get(&self, ty: TypeId) -> &Node {
        &self.nodes[self.root(ty)]
    }

    /// As [`root`](Self::root), but it links each node on the way straight to the root, to make the next search short.
    pub fn find(&mut self, mut ty: TypeId) -> TypeId {
        let root = self.root(ty);
        while let Some((next, place)) = self.nodes[ty].link {
            self.link(ty, root, place);
            ty = next;
        }
        root
    }

    fn link(&mut self, from: TypeId, to: TypeId, place: Span) {
        self.trail.push((from, self.nodes[from].link.replace((to, place))));
    }

    /// Makes two types the same. If that cannot be done, it leaves both as they were, and gives their parts that clash.
    pub fn unify(&mut self, expected: TypeId, found: TypeId, place: Span) -> Result<(), [TypeId; 2]> {
        self.trail.clear();
        let mut pairs = vec![(expected, found)];
        while let Some((expected, found)) = pairs.pop() {
            let (expected, found) = (self.find(expected), self.find(found));
            let (left, right) = (&self.nodes[expected], &self.nodes[found]);
            if expected == found {
                continue;
            } else if right.shape == Shape::Unknown {
                self.link(found, expected, place);
            } else if left.shape == Shape::Unknown {
                self.link(expected, found, place);
            } else if left.shape != right.shape || left.parts.len() != right.parts.len() {
                while let Some((ty, link)) = self.trail.pop() {
                    self.nodes[ty].link = link;
                }
                return Err([expected, found]);
            } else if !left.parts.is_empty() {
                // Two `int`s need no link, and so each keeps its own origin.
                pairs.extend(left.parts.iter().copied().zip(right.parts.iter().copied()).rev());
                self.link(found, expected, place);
            }
        }
        Ok(())
    }

    /// The occurs check, by depth-first search. It cuts a link of each cycle, and gives what that link said: a type, the
    /// type around it that it had to equal, and where.
    pub fn cut_cycles(&mut self) -> Vec<(TypeId, TypeId, Span)> {
        self.nodes.ids().for_each(|ty| _ = self.find(ty));
        let mut search = Search::default();
        self.nodes.ids().for_each(|ty| self.visit(ty, &mut search));
        search.cuts
    }

    fn visit(&mut self, ty: TypeId, search: &mut Search) {
        let root = self.root(ty);
        search.path.push(ty);
        if let Some(&start) = search.on_path.get(&root) {
            // The cycle was closed by the last of its links to be made, which is the last in the source.
            let links = search.path[start..].iter().filter_map(|&part| Some((part, self.nodes[part].link?)));
            if let Some((part, (whole, place))) = links.max_by_key(|(_, (_, place))| place.end) {
                self.nodes[part] = Node { shape: Shape::Unknown, parts: Vec::new(), origin: place, link: None };
                search.cuts.push((part, whole, place));
            }
        } else if !self.nodes[root].parts.is_empty() && search.seen.insert(root) {
            search.on_path.insert(root, search.path.len());
            stack::grow(|| self.nodes[root].parts.clone().into_iter().for_each(|part| self.visit(part, search)));
        }
        search.on_path.remove(&root);
        search.path.pop();
    }
}

#[derive(Default)]
struct Search {
    path: Vec<TypeId>,
    /// For each root on the path, the length of the path up to it.
    on_path: HashMap<TypeId, usize>,
    seen: HashSet<TypeId>,
    cuts: Vec<(TypeId, TypeId, Span)>,
}

/// Writes types as OCaml does, except that a function which returns a function shows it: `int -> (int -> int)`.
pub struct Notation<'a> {
    pub types: &'a Types,
    /// The numbers of `'a`, `'b` and so on. There are none once inference is over, since what is unknown is then `int`.
    pub letters: Option<HashMap<TypeId, usize>>,
}

impl<'a> Notation<'a> {
    /// A type can be exponentially longer than its program, so no more parts than this are written.
    const MOST_PARTS: usize = 60;

    pub fn new(types: &'a Types) -> Self {
        Notation { types, letters: Some(HashMap::new()) }
    }

    pub fn show(&mut self, ty: TypeId) -> String {
        self.write(ty, &mut { Self::MOST_PARTS })
    }

    fn write(&mut self, ty: TypeId, room: &mut usize) -> String {
        let Node { shape, parts, .. } = self.types.get(ty);
        let mut texts = Vec::new();
        for &part in parts {
            if *room == 0 {
                texts.push("...".to_owned());
                break;
            }
            *room -= 1;
            let (inner, text) = (self.types.get(part).shape, self.write(part, room));
            let needs_brackets = inner == Shape::Function || inner == Shape::Tuple && *shape != Shape::Function;
            texts.push(if needs_brackets { format!("({text})") } else { text });
        }
        match (shape, &mut self.letters) {
            (Shape::Unknown, Some(letters)) => {
                let next = letters.len();
                let number = *letters.entry(self.types.root(ty)).or_insert(next);
                ('a'..='z').nth(number).map_or_else(|| format!("'t{number}"), |letter| format!("'{letter}"))
            }
            (Shape::Unknown | Shape::Int, _) => "int".to_owned(),
            (Shape::Unit, _) => "unit".to_owned(),
            (Shape::Bool, _) => "bool".to_owned(),
            (Shape::Float, _) => "float".to_owned(),
            (Shape::Array, _) => format!("{} array", texts[0]),
            (Shape::Tuple, _) => texts.join(" * "),
            (Shape::Function, _) => texts.join(" -> "),
        }
    }
}
