//! Writes templates out where they are used, so that no later stage knows of them.

use super::fields::{FromYaml, Named, known_fields};
use super::spec::{Body, ExhibitSpec, TableSpec, TemplateSpec, UseSpec};
use super::text::Unfolded;
use super::{Extent, List, Node, Text};
use crate::diagnostic::words::{did_you_mean, list, nearest, thousands};
use crate::diagnostic::{Built, Diagnostic, Messages};
use crate::limits;

/// What the items of a list are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Items {
    Tables,
    Lines,
}

impl Items {
    fn field(self) -> &'static str {
        if self == Self::Tables { "tables" } else { "lines" }
    }
}

struct Template {
    name: Text,
    takes: Vec<Text>,
    gives: Items,
    body: Node,
}

struct Writer<'t> {
    templates: &'t [Template],
    /// The templates being written out, outermost first.
    open: Vec<&'t str>,
    is_used: Vec<bool>,
    /// The characters that templates may still add.
    room: usize,
}

/// A field's value, even under a slip for its name: that is reported when the fields are read.
fn entry<'n>(node: &'n mut Node, field: &str, known: &[&str]) -> Option<&'n mut Node> {
    let Node::Map(map) = node else { return None };
    let is_slip = |name: &str| !known.contains(&name) && nearest(name, known.iter().copied()) == [field];
    let position = |is_it: &dyn Fn(&str) -> bool| map.1.iter().position(|(name, _)| is_it(name.as_str()));
    let index = position(&|name| name == field).or_else(|| position(&is_slip))?;
    Some(&mut map.1[index].1)
}

fn is_use(item: &Node) -> bool {
    item.get("use").is_some() || item.entries().len() == 2 && item.get("with").is_some()
}

fn template((name, spec): (Text, Node), messages: &mut Messages) -> Option<Template> {
    let mut own = Messages::default();
    let TemplateSpec { takes, tables, lines } =
        TemplateSpec::read(spec, name.as_str(), &mut own).unwrap_or_default();
    let body = match (tables, lines) {
        (Some(tables), None) => Some((Items::Tables, tables)),
        (None, Some(lines)) => Some((Items::Lines, lines)),
        _ => None,
    };
    let neither = Diagnostic::error("a template has either `tables` or `lines`").at(&name);
    own.extend((body.is_none() && !own.has_errors()).then_some(neither));
    messages.append(own);
    body.map(|(gives, Body(body))| Template { name, takes: List::items(takes), gives, body })
}

/// Replaces each `use` in an exhibit's tree. Gives nothing after a mistake, which would leave lines out.
pub(super) fn write_out(tree: &mut Node, messages: &mut Messages) -> Option<()> {
    let mut own = Messages::default();
    let named = entry(tree, "templates", ExhibitSpec::FIELDS)
        .cloned()
        .and_then(|node| Named::<Node>::read(node, "templates", &mut own));
    let templates: Vec<_> =
        named.into_iter().flat_map(|named| named.0).filter_map(|it| template(it, &mut own)).collect();
    let is_used = vec![false; templates.len()];
    let mut writer =
        Writer { templates: &templates, open: Vec::new(), is_used, room: limits::TEMPLATE_GROWTH };
    if !own.has_errors() {
        if let Some(Node::Map(pages)) = entry(tree, "pages", ExhibitSpec::FIELDS) {
            pages.1.iter_mut().for_each(|(_, page)| _ = own.keep(writer.list(page, Items::Tables)));
        }
        entry(tree, "lines", ExhibitSpec::FIELDS)
            .into_iter()
            .for_each(|lines| _ = own.keep(writer.list(lines, Items::Lines)));
    }
    let is_sound = !own.has_errors();
    // An unknown field may be the very one that holds the templates, or their uses.
    let is_unknown = |(name, _): &(Text, Node)| !ExhibitSpec::FIELDS.contains(&name.as_str());
    if (if is_sound { writer.is_used.contains(&false) } else { templates.is_empty() })
        && tree.entries().iter().any(is_unknown)
    {
        known_fields(tree.clone(), "an exhibit", ExhibitSpec::FIELDS, messages);
        return None;
    }
    for (template, _) in templates.iter().zip(&writer.is_used).filter(|(_, is_used)| is_sound && !**is_used) {
        let warning = Diagnostic::warning(format!("nothing uses the template `{}`", template.name));
        own.push(
            warning
                .at(&template.name)
                .help(format!("add `- use: {}` where it belongs, or remove it", template.name)),
        );
    }
    messages.append(own);
    is_sound.then_some(())
}

impl<'t> Writer<'t> {
    fn list(&mut self, node: &mut Node, kind: Items) -> Built<()> {
        if is_use(node) {
            *node = Node::List(Box::new((node.span().clone(), vec![node.clone()])));
        }
        let items = match node {
            Node::List(list) => &mut list.1,
            single => return self.within(single, kind),
        };
        if !items.iter().any(is_use) {
            return items.iter_mut().try_for_each(|item| self.within(item, kind));
        }
        for mut item in std::mem::take(items) {
            if is_use(&item) {
                items.extend(self.used(item, kind)?);
            } else {
                self.within(&mut item, kind)?;
                items.push(item);
            }
        }
        Ok(())
    }

    fn within(&mut self, item: &mut Node, kind: Items) -> Built<()> {
        entry(item, "lines", TableSpec::FIELDS)
            .filter(|_| kind == Items::Tables)
            .map_or(Ok(()), |lines| self.list(lines, Items::Lines))
    }

    /// The items that one `use` stands for.
    fn used(&mut self, item: Node, kind: Items) -> Built<Vec<Node>> {
        let (mut own, span) = (Messages::default(), item.span().clone());
        let spec = UseSpec::read(item, "use", &mut own).filter(|_| !own.has_errors());
        let Some(UseSpec { r#use: Some(name), with }) = spec else {
            let first = own.into_error().diagnostics().first().cloned();
            return Err(first.unwrap_or_else(|| Diagnostic::error("`use` names a template").at(span)));
        };
        let names = || self.templates.iter().map(|template| template.name.as_str());
        let index = names().position(|own| own == name.as_str()).ok_or_else(|| {
            let error = Diagnostic::error(format!("there is no template `{name}`")).at(&name);
            error
                .help("write it under `templates:`; to read another exhibit, write `uses:` at the top")
                .help_if(did_you_mean(name.as_str(), names()))
        })?;
        let template = &self.templates[index];
        self.is_used[index] = true;
        if template.gives != kind {
            let message =
                format!("`{name}` gives {}, but {} are needed here", template.gives.field(), kind.field());
            return Err(Diagnostic::error(message)
                .at(&name)
                .help("use tables in a page, and lines under a table's `lines:`"));
        } else if self.open.contains(&template.name.as_str()) || self.open.len() == limits::NESTING {
            return Err(Diagnostic::error(format!(
                "the template `{name}` uses itself, or templates are nested too deeply"
            ))
            .at(&name));
        }
        let values: Vec<_> =
            with.into_iter().flat_map(|named| named.0).map(|(name, Body(value))| (name, value)).collect();
        check_values(template, &name, &values)?;
        let mut body = self.filled(&template.body, &values).map_err(|error| error.or_at(&name))?;
        self.open.push(template.name.as_str());
        let written = self.list(&mut body, kind);
        self.open.pop();
        written.map(|()| if let Node::List(list) = body { list.1 } else { vec![body] })
    }

    fn grow(&mut self, size: usize) -> Built<()> {
        let limit = || {
            format!(
                "templates repeat too much: the limit is {} added characters",
                thousands(limits::TEMPLATE_GROWTH)
            )
        };
        self.room = self
            .room
            .checked_sub(size + 1)
            .ok_or_else(|| Diagnostic::error(limit()).help("give the lines keys instead"))?;
        Ok(())
    }

    /// A copy with the values put in. A parameter that stands alone may be given a list, or fields.
    fn filled(&mut self, node: &Node, values: &[(Text, Node)]) -> Built<Node> {
        let whole = |node: &Node| {
            let Node::Scalar(text) = node else { return None };
            values
                .iter()
                .find(|(name, _)| text.as_str().strip_prefix('$') == Some(name.as_str()))
                .map(|(_, value)| value)
        };
        if let Some(value) = whole(node) {
            return self.grow(size(value)).map(|()| value.clone());
        }
        self.grow(0)?;
        Ok(match node {
            Node::Scalar(text) => Node::Scalar(self.text(text, values)?),
            Node::List(list) => {
                let mut items = Vec::new();
                for item in &list.1 {
                    match self.filled(item, values)? {
                        Node::List(given) if whole(item).is_some() => items.extend(given.1),
                        item => items.push(item),
                    }
                }
                Node::List(Box::new((list.0.clone(), items)))
            }
            Node::Map(map) => {
                let entries = map
                    .1
                    .iter()
                    .map(|(name, value)| Ok((self.text(name, values)?, self.filled(value, values)?)));
                Node::Map(Box::new((map.0.clone(), entries.collect::<Built<_>>()?)))
            }
        })
    }

    /// `$name` and `${name}` are parameters, and `$$` is a dollar sign, as is any before a figure.
    fn text(&mut self, text: &Text, values: &[(Text, Node)]) -> Built<Text> {
        let (whole, mut rest, mut filled) = (text.as_str(), text.as_str(), Unfolded::default());
        while let Some((_, after)) = rest.split_once('$') {
            let is_word = |c: char| c.is_alphanumeric() || c == '_';
            let (name, next) = match after.strip_prefix('{').and_then(|inner| inner.split_once('}')) {
                Some(braced) if values.iter().any(|(name, _)| name.as_str() == braced.0) => braced,
                _ if after.starts_with(char::is_alphabetic) => {
                    after.split_at(after.find(|c| !is_word(c)).unwrap_or(after.len()))
                }
                _ => ("", after.strip_prefix('$').unwrap_or(after)),
            };
            let dollar = whole.len() - after.len() - 1;
            let extent = Extent::new(dollar, whole.len() - next.len());
            filled.push(
                text,
                Extent::new(whole.len() - rest.len(), dollar + usize::from(name.is_empty())),
                None,
            );
            match values.iter().find(|(own, _)| own.as_str() == name) {
                _ if name.is_empty() => {}
                Some((_, Node::Scalar(value))) => {
                    self.grow(value.as_str().len())?;
                    filled.push(value, value.whole(), Some(&text.span_of(extent)));
                }
                Some(_) => {
                    return Err(
                        text.error(extent, format!("`{name}` is given a list, so it must stand alone"))
                    );
                }
                None => return Err(unknown_parameter(name, values).at(text.span_of(extent))),
            }
            rest = next;
        }
        self.grow(whole.len())?;
        if rest.len() == whole.len() {
            return Ok(text.clone());
        }
        filled.push(text, Extent::new(whole.len() - rest.len(), whole.len()), None);
        Ok(Text::unfolded(text.span.clone(), filled))
    }
}

fn size(node: &Node) -> usize {
    match node {
        Node::Scalar(text) => text.as_str().len(),
        Node::List(list) => list.1.iter().map(|item| size(item) + 1).sum(),
        Node::Map(map) => map.1.iter().map(|(name, value)| name.as_str().len() + size(value) + 1).sum(),
    }
}

fn unknown_parameter(name: &str, values: &[(Text, Node)]) -> Diagnostic {
    let names = || values.iter().map(|(name, _)| name.as_str());
    let joined = names().find_map(|own| Some(format!("write ${{{own}}}{}", name.strip_prefix(own)?)));
    Diagnostic::error(format!("the template takes no `{name}`"))
        .help("list it under `takes`; for a dollar sign, write $$")
        .help_if(did_you_mean(name, names()))
        .help_if(joined)
}

fn check_values(template: &Template, name: &Text, values: &[(Text, Node)]) -> Built<()> {
    let takes = || template.takes.iter().map(Text::as_str);
    if let Some((stray, _)) = values.iter().find(|(given, _)| !takes().any(|own| own == given.as_str())) {
        let all = if template.takes.is_empty() {
            "it takes nothing".to_owned()
        } else {
            format!("it takes {}", list(takes(), "and"))
        };
        let error = Diagnostic::error(format!("the template `{name}` takes no `{stray}`")).at(stray);
        return Err(error.help(all).help_if(did_you_mean(stray.as_str(), takes())));
    }
    let missing: Vec<_> =
        takes().filter(|own| !values.iter().any(|(given, _)| given.as_str() == *own)).collect();
    match missing.first() {
        None => Ok(()),
        Some(first) => {
            Err(Diagnostic::error(format!("the template `{name}` needs {}", list(&missing, "and")))
                .at(name)
                .help(format!("add `with: {{{first}: ...}}`")))
        }
    }
}
