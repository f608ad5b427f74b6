//! An open capture: its play buttons, which channel is which pin, and what was assumed.

use yew::prelude::*;

use super::transport::transport;
use crate::backpack::PinMap;
use crate::chip::Pin;
use crate::host::capture::{Channels, Signal};
use crate::i18n::msg;
use crate::ui::app::use_app;
use crate::ui::widgets::{Select, card};
use crate::ui::workspace::{Change, use_workspace};

#[derive(Properties, PartialEq)]
pub struct CaptureProps {
    /// Buttons for beside the title.
    #[prop_or_default]
    pub children: Html,
}

#[component]
pub fn CaptureCard(CaptureProps { children }: &CaptureProps) -> Html {
    let (app, workspace) = (use_app(), use_workspace());
    let Some(capture) = workspace.attempt.capture() else { return Html::default() };
    let (channels, names) = (capture.channels, &capture.recording.names);
    let is_offered = |signal: &Signal| match signal {
        _ if channels.get(*signal).is_some() => true,
        Signal::Pin(Pin::Db(0..4)) => names.len() >= 10 && !channels.is_i2c(),
        Signal::Pin(_) => !channels.is_i2c() || names.len() >= 8,
        Signal::Scl | Signal::Sda => !channels.is_parallel(),
        Signal::Supply => false,
    };
    let chooser = |signal: Signal| {
        let options: Vec<String> = std::iter::once(app.t("capture.none").into()).chain(names.iter().cloned()).collect();
        let onchoose = workspace.on(move |index: usize| {
            let chosen = index.checked_sub(1).map(|channel| channel as u8);
            // Whichever signal had that channel takes this one's old channel.
            let other = Signal::all().find(|&other| chosen.is_some() && channels.get(other) == chosen);
            Change::Channels(
                other.map_or(channels, |other| channels.with(other, channels.get(signal))).with(signal, chosen).text(),
            )
        });
        html!(
            <Select
                label={signal.label()}
                {options}
                chosen={channels.get(signal).map_or(0, |channel| usize::from(channel) + 1)}
                {onchoose}
            />
        )
    };
    let choose_map = workspace.on(move |index: usize| {
        let mut channels: Channels = channels;
        channels.map = index.checked_sub(1).map(|index| PinMap::NAMES[index].1);
        Change::Channels(channels.text())
    });
    let recording = &capture.recording;
    let maps = ["capture.as-driver", "capture.usual-map", "capture.other-map"];
    let body = html! {
        <>
            <p class="muted">
                { app.say(&msg!("capture.summary", time = recording.end, n = recording.changes.len() - 1)) }
            </p>
            <div class="channels">
                { for Signal::all().filter(is_offered).map(chooser) }
                if capture.has_backpack() {
                    <Select
                        label={app.t("capture.map")}
                        options={maps.map(|key| app.t(key).to_owned()).to_vec()}
                        chosen={channels.map.map_or(0, |map| map as usize + 1)}
                        onchoose={choose_map}
                    />
                }
            </div>
            <div role="status">
                if let Some(lack) = capture.lack() {
                    <p class="callout error">{ app.say(&lack) }</p>
                }
                <ul>
                    for note in &capture.notes {
                        <li>{ app.say(note) }</li>
                    }
                </ul>
            </div>
        </>
    };
    let tools = html! {
        <>
            if capture.lack().is_none() {
                { transport(&app, &workspace) }
            }
            { children.clone() }
        </>
    };
    card("capture", app.t("capture.title"), tools, body)
}
