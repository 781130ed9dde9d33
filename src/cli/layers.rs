//! `--inputs` and `--set`, kept in the order given, since the later wins whichever of the two it is.

use std::path::{Path, PathBuf};

use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches, value_parser};

use crate::diagnostic::{DiagnosticKind, Error, Messages};
use crate::disk::Exhibit;
use crate::eval::{Missing, Results};
use crate::figures::convention::unreadable;
use crate::figures::{self, Inputs, SET, split_assignment};
use crate::source::Text;
use crate::value::spelling;

#[derive(Clone, Debug)]
pub(super) enum Layer {
    File(PathBuf),
    Set(String),
}

#[derive(Clone, Debug, Default)]
pub(super) struct Layers(pub(super) Vec<Layer>);

impl FromArgMatches for Layers {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let positions = |id| matches.indices_of(id).into_iter().flatten();
        let files = matches.get_many::<PathBuf>("inputs").into_iter().flatten().cloned().map(Layer::File);
        let sets = matches.get_many::<String>("set").into_iter().flatten().cloned().map(Layer::Set);
        let mut layers: Vec<_> = positions("inputs").zip(files).chain(positions("set").zip(sets)).collect();
        layers.sort_by_key(|(position, _)| *position);
        Ok(Self(layers.into_iter().map(|(_, layer)| layer).collect()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|layers| *self = layers)
    }
}

impl Args for Layers {
    fn augment_args(command: Command) -> Command {
        let option = |name: &'static str| Arg::new(name).long(name).action(ArgAction::Append);
        let inputs = option("inputs").value_name("FILE").value_parser(value_parser!(PathBuf)).help(
            "Take inputs from a .yaml, .csv or .tsv file, or a workbook; can be repeated, and the later wins",
        );
        command.arg(inputs).arg(
            option("set")
                .value_name("REF=VALUE")
                .help("Give an input another value, or override a computed figure; can be repeated"),
        )
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

/// What a shell leaves of `$1979451` or `$1,979,451`, where that shows.
fn is_eaten(value: &str) -> bool {
    value.is_empty() || value.starts_with(',') && spelling::read_alone(value).is_none()
}

/// An exhibit with its inputs, and the mistakes found so far.
pub(super) struct Loaded {
    pub(super) exhibit: Exhibit,
    pub(super) inputs: Inputs,
    pub(super) messages: Messages,
}

impl Layers {
    pub(super) fn files(&self) -> impl Iterator<Item = PathBuf> {
        self.0.iter().filter_map(|layer| match layer {
            Layer::File(path) => Some(path.clone()),
            Layer::Set(_) => None,
        })
    }

    pub(super) fn load(&self, path: &Path) -> Result<Loaded, Error> {
        let mut messages = Messages::default();
        match Exhibit::load(path, &mut messages) {
            Some(exhibit) => Ok(self.lay_over(exhibit, messages)),
            None => Err(messages.into_error()),
        }
    }

    pub(super) fn lay_over(&self, exhibit: Exhibit, mut messages: Messages) -> Loaded {
        let mut inputs = exhibit.own_inputs(&self.files().collect::<Vec<_>>(), &mut messages);
        for layer in &self.0 {
            match layer {
                Layer::File(path) => inputs.add_path(path, figures::Layer::Over, &mut messages),
                Layer::Set(text) => match messages.keep(split_assignment(&Text::argument(SET, text))) {
                    Some((_, value)) if is_eaten(value.as_str()) => {
                        let hint = "a shell takes `$` for a variable, even in double quotes, so write dollars without it";
                        messages.push(
                            unreadable(value.as_str().trim())
                                .at(&value)
                                .of_kind(DiagnosticKind::Figures)
                                .help(hint),
                        );
                        inputs.is_unsure = true;
                    }
                    Some((reference, value)) => inputs.assign(&reference, &value, &mut messages),
                    None => inputs.is_unsure = true,
                },
            }
        }
        Loaded { exhibit, inputs, messages }
    }
}

impl Loaded {
    pub(super) fn evaluate(self, missing: Missing) -> Result<Results, Error> {
        self.inputs.into_results(missing, self.messages)
    }

    /// The inputs, if they and the exhibit were read without a mistake.
    pub(super) fn sound_inputs(self) -> Result<Inputs, Error> {
        Ok(Inputs { warnings: self.messages.finish()?, ..self.inputs })
    }
}
