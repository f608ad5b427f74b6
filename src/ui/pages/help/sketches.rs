//! The pin test and the I2C scanner, for the wiring that the reader enters.

use yew::prelude::*;

use super::entries::{EntriesHandle, Tool};
use crate::backpack::PinMap;
use crate::chip::BusWidth;
use crate::help::sketches::{Sketch, backpack_pin_test, pin_test, scanner};
use crate::help::{pin_name, signals};
use crate::i18n::msg;
use crate::lesson::{Work, link};
use crate::ui::app::App;
use crate::ui::opening::Frame;
use crate::ui::widgets::{Copyable, Select, Status, toggle, value_of};
use crate::ui::{browser, sharing};

const TOOLS: [(Tool, &str); 4] = [
    (Tool::PinTest(BusWidth::Four), "help.test-four"),
    (Tool::PinTest(BusWidth::Eight), "help.test-eight"),
    (Tool::BackpackPinTest, "help.test-backpack"),
    (Tool::Scanner, "help.scanner"),
];

pub fn card(app: &App, entries: &EntriesHandle) -> Html {
    let (fields, sketch) = match entries.tool {
        Tool::PinTest(bus) => (pin_fields(app, entries, bus), pin_test(bus, &entries.pins, app.lang)),
        Tool::BackpackPinTest => {
            (backpack_fields(app, entries), backpack_pin_test(&entries.address, entries.map, app.lang))
        }
        Tool::Scanner => (backpack_fields(app, entries), scanner(&entries.address, entries.map, app.lang)),
    };
    let tab = |(tool, key)| toggle(app.t(key), entries.tool == tool, entries.on(move |entries, _| entries.tool = tool));
    html! {
        <section class="card wiring-test">
            <div class="tabs" role="group" aria-label={app.t("help.sketch")}>{ for TOOLS.map(tab) }</div>
            <p>{ app.t(if entries.tool == Tool::Scanner { "help.scanner-about" } else { "help.test-about" }) }</p>
            { fields }
            <Status report={sketch.as_ref().err().cloned().map(Err)} />
            if let Ok(sketch) = &sketch {
                { offer(app, sketch) }
            }
        </section>
    }
}

fn field(label: String, value: &str, typed: &Callback<String>) -> Html {
    html! {
        <label class="field">
            { label }
            <input
                type="text"
                size="4"
                spellcheck="false"
                autocapitalize="off"
                value={value.to_owned()}
                oninput={typed.reform(|event: InputEvent| value_of(&event))}
            />
        </label>
    }
}

fn pin_fields(app: &App, entries: &EntriesHandle, bus: BusWidth) -> Html {
    let fields = signals(bus).map(|signal| {
        let typed = entries.on(move |entries, text| entries.pins[signal.index()] = text);
        field(app.plain(&pin_name(signal)), &entries.pins[signal.index()], &typed)
    });
    html! {
        <>
            <b id="your-pins">{ app.t("help.your-pins") }</b>
            <div class="row" role="group" aria-labelledby="your-pins">{ for fields }</div>
        </>
    }
}

fn backpack_fields(app: &App, entries: &EntriesHandle) -> Html {
    let typed = entries.on(|entries, text| entries.address = text);
    html! {
        <div class="row">
            { field(app.t("help.address").into(), &entries.address, &typed) }
            if entries.tool == Tool::BackpackPinTest {
                <Select
                    label={app.t("help.map")}
                    options={["help.map-usual", "help.map-other"].map(|key| app.t(key).to_owned()).to_vec()}
                    chosen={entries.map as usize}
                    onchoose={entries.on(|entries, index: usize| entries.map = PinMap::NAMES[index].1)}
                />
            }
        </div>
    }
}

fn offer(app: &App, Sketch { file_name, text, board }: &Sketch) -> Html {
    let work = Work {
        program: Some(text.clone()),
        main_file: Some((*file_name).into()),
        board: Some(board.clone()),
        ..Work::default()
    };
    let packed = link::pack(&work).ok().filter(|_| app.frame == Frame::Site);
    let onclick = Callback::from({
        let (file_name, text) = (*file_name, text.clone());
        move |_| browser::download(file_name, "text/plain", text.as_bytes())
    });
    html! {
        <>
            <div class="row">
                <button type="button" class="primary" {onclick}>
                    { app.say(&msg!("takeaway.download", file = *file_name)) }
                </button>
                if let Some(packed) = packed {
                    <a class="button" href={sharing::route("boards", &packed)}>{ app.t("takeaway.run") }</a>
                }
            </div>
            <Copyable label={*file_name} text={text.clone()} rows=12 />
        </>
    }
}
