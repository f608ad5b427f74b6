//! Sets out the instruments that a step asks for.

use yew::prelude::*;

use super::lazy_instruments;
use super::lesson::StepProps;
use crate::lesson::Instrument::{self, *};
use crate::lesson::TypingPlace;
use crate::ui::app::use_app;
use crate::ui::instruments as ui;
use crate::ui::widgets::card;
use crate::ui::workspace::use_workspace;

#[component]
pub fn StepInstruments(StepProps { lesson, index }: &StepProps) -> Html {
    let (app, workspace) = (use_app(), use_workspace());
    let step = &lesson.steps[*index];
    let has = |instrument: Instrument| step.instruments.contains(&instrument);
    let downloaded = |instrument| lazy_instruments::draw(instrument, step, &workspace);
    let if_wanted = |instrument| if has(instrument) { downloaded(instrument) } else { None };
    let scripted = has(Script) || has(Listing);
    let programmed = has(Program) || has(ProgramListing);
    let decodes_transfers = has(Decoder) && !has(Switches);
    // "Show me" brings the diagram out even in a step that does not start with it.
    let timing = has(Timing) || workspace.shown.is_some();
    let has_picture = has(Divider) || has(Inside) || has(Nibbles);
    let is_crowded = timing || has(Hookup) || has(Edges) || has(Glyphs) || has(Rom);
    // A debugger or a console fills the column under the panel, so what else would go there goes to the side.
    let is_column_full = has(Debugger) || has(Console);
    let has_memory = has(Ddram) || has(Flags) || has(Cgram);
    let has_side = scripted
        || programmed
        || has(Channels)
        || decodes_transfers
        || has(Pinout) && !has(Timing)
        || has(Probe)
        || has_picture
        || is_column_full && has_memory;
    let memories = html! {
        <>
            if has(Ddram) || has(Flags) {
                <ui::Memory ddram={has(Ddram)} flags={has(Flags)} />
            }
            { if_wanted(Cgram) }
        </>
    };
    let pinout = has(Pinout).then(|| card("pins", app.t("pinout.title"), Html::default(), ui::pinout(&app)));
    let typing_place = use_memo((), |()| TypingPlace::of(&step.scenario.start, &step.solution, &workspace.work));
    let disclosure = if step.doctor_speaks(&workspace.attempt, &workspace.work) {
        ui::Disclosure::Faults
    } else if step.hides_its_fault(&workspace.attempt, &workspace.work) {
        ui::Disclosure::Nothing
    } else {
        ui::Disclosure::Levels
    };
    let lines = step
        .scenario
        .start
        .program
        .as_ref()
        .or(step.scenario.start.script.as_ref())
        .map_or(0, |script| script.lines().count());
    let workbench = html! {
        <div
            class={classes!("workbench", has_side.then_some("with-side"), is_crowded.then_some("with-wide"))}
            style={format!("--script-lines:{lines}")}
        >
            <div class="stack">
                <ui::ModuleView power={has(Power)} contrast={has(Contrast)} {disclosure} />
                { if_wanted(Terminal) }
                { if_wanted(Console) }
                { if_wanted(Calls) }
                { if_wanted(Debugger) }
                if !(is_column_full && has_side) {
                    { if_wanted(Wiring) }
                }
                if has(Switches) {
                    <ui::Switches
                        movable={step.switches.clone()}
                        decoder={has(Decoder)}
                        hides_digits={step.is_asking(&workspace.attempt, &workspace.work)}
                    />
                }
                if has(Controls) || has(Keyboard) {
                    { downloaded(Controls) }
                }
                { if_wanted(Builder) }
                { if_wanted(Grid) }
                if !is_column_full {
                    { memories.clone() }
                }
                if !has(Timing) {
                    { if_wanted(Margins) }
                }
            </div>
            if has_side {
                <div class="stack side">
                    { if_wanted(Probe) }
                    if scripted {
                        { downloaded(Script) }
                    }
                    { if_wanted(Channels) }
                    if programmed {
                        { downloaded(Program) }
                    }
                    if decodes_transfers {
                        <ui::SelectedTransfer />
                    }
                    if has(Divider) {
                        { ui::pictures::divider(&app, &workspace) }
                    }
                    { if_wanted(Inside) }
                    { if_wanted(Nibbles) }
                    if !has(Timing) {
                        { pinout.clone() }
                    }
                    if is_column_full {
                        { if_wanted(Wiring) }
                        { memories }
                    }
                </div>
            }
            if is_crowded {
                <div class="stack wide">
                    { if_wanted(Hookup) }
                    { if_wanted(Edges) }
                    { if_wanted(Glyphs) }
                    { if_wanted(Rom) }
                    if timing {
                        { downloaded(Timing) }
                    }
                    if has(Timing) {
                        { if_wanted(Margins) }
                        { pinout }
                    }
                </div>
            }
        </div>
    };
    html!(
        <ContextProvider<Option<TypingPlace>> context={(*typing_place).clone()}>
            { workbench }
        </ContextProvider<Option<TypingPlace>>>
    )
}
