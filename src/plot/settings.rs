//! A figure's options by name and as text, as a command's flags or a function's keywords give them.

use super::font::Font;
use super::options::Options;
use super::theme::TYPE_SIZE;
use crate::error::{quoted, refuse};
use crate::{Error, Result, counts};

/// Below this width in millimetres, type of the usual size would leave little room for the data.
const NARROW: f64 = 60.0;
const NARROW_TYPE_SIZE: f64 = 8.0;

impl Options {
    /// Sets the option that `gwalk plot` has as the flag `--name`, other than `label`. A switch takes `true`
    /// or `false`.
    ///
    /// Before the value of an axis or a panel's title, `b:` means panel b alone. A width under 60 mm also
    /// makes the type 8 pt, so give any other size of type after it.
    ///
    /// ```
    /// let mut options = gwalk::plot::Options::default();
    /// options.set("ylim", "b:0.8..1.2")?;
    /// assert_eq!(options.by_panel[&'b'].y.limits, "0.8..1.2".parse()?);
    /// # Ok::<(), gwalk::Error>(())
    /// ```
    pub fn set(&mut self, name: &str, value: &str) -> Result<()> {
        let unfit = |what: &str| Error::Argument(format!("{} is not {what}", quoted(value)));
        let number = |unit, what| value.trim().trim_end_matches(unit).trim().parse().map_err(|_| unfit(what));
        let switch = || value.parse().map_err(|_| unfit("true or false"));
        match name {
            "width" => {
                self.width = value.parse()?;
                if self.width.0 < NARROW && self.font_size == TYPE_SIZE {
                    self.font_size = NARROW_TYPE_SIZE;
                }
            }
            "height" => self.height = Some(value.parse()?),
            "kind" => self.kind = Some(value.parse()?),
            "panel" => self.panels.extend(value.chars().filter(|&c| c != ',' && c != ' ')),
            "title" => self.title = Some(value.into()),
            "legend" => self.legend = Some(value.parse()?),
            "bins" => self.bins = Some(counts::count(value)?),
            "dpi" => self.dpi = number("dpi", "a number of dots an inch, such as 600")?,
            "font-size" => self.font_size = number("pt", "a number of points, such as 9")?,
            "font" => self.font = Some(Font::open(value)?),
            "grey" => self.grey = switch()?,
            "markup" => self.markup = switch()?,
            "notes" => self.notes = switch()?,
            _ => self.set_in_panels(name, value)?,
        }
        Ok(())
    }

    fn set_in_panels(&mut self, name: &str, value: &str) -> Result<()> {
        // A label such as `b: the budget` names no panel.
        let is_label = name.ends_with("label");
        let (title, x, y, value) = match value.as_bytes() {
            [letter, b':', rest @ ..]
                if letter.is_ascii_alphabetic() && !(is_label && rest.starts_with(b" ")) =>
            {
                let panel = self.by_panel.entry(letter.to_ascii_lowercase().into()).or_default();
                (&mut panel.title, &mut panel.x, &mut panel.y, value[2..].trim_start())
            }
            _ => (&mut self.panel_title, &mut self.x, &mut self.y, value),
        };
        let axis = if name.starts_with('x') { x } else { y };
        match name {
            "panel-title" => *title = Some(value.into()),
            "xlabel" | "ylabel" => axis.label = Some(value.into()),
            "xlim" | "ylim" => axis.limits = value.parse()?,
            "xscale" | "yscale" => axis.scale = Some(value.parse()?),
            _ => return refuse(format!("{} is no option of a figure", quoted(name))),
        }
        Ok(())
    }
}
