/** Where the browser's code starts. */

import "./access.js";
import * as chartTools from "./chart-tools.js";
import { restoreChoices } from "./choices.js";
import * as commands from "./commands.js";
import * as data from "./data.js";
import * as decisions from "./decisions.js";
import * as explore from "./explore.js";
import * as files from "./files.js";
import * as grid from "./grid.js";
import { askedFor } from "./links.js";
import { Markup } from "./markup.js";
import * as menus from "./menus.js";
import * as notices from "./notices.js";
import { catchUp } from "./pin-store.js";
import * as pins from "./pins.js";
import { expectPlotly } from "./plotly.js";
import * as present from "./present.js";
import { watchRegions } from "./regions.js";
import { readPath } from "./router.js";
import * as saving from "./saving.js";
import { load } from "./scenario.js";
import { waitingFor, whenSettled } from "./settled.js";
import * as share from "./share.js";
import "./sliders.js";
import { loadData } from "./storage.js";
import { allEffects } from "./tasks.js";
import { TextBox } from "./text-box.js";
import * as views from "./views.js";

const acting = [chartTools, data, decisions, explore, files, grid, menus, notices, pins, present, saving, views];
for (const { actions } of acting) Object.assign(commands.actions, actions);
for (const { effects } of [commands, data, decisions, files, grid, present, saving, share, views]) {
  Object.assign(allEffects, effects);
}

// Outside scripts wait on the first two, and Dash looks up the others here.
window.Cedar = { whenSettled, waitingFor, Markup, TextBox };
window.dash_clientside = Object.assign(window.dash_clientside ?? {}, { cedar: commands.callbacks });

expectPlotly();
restoreChoices();
readPath();
loadData();
catchUp();
saving.receive();
watchRegions();
// The first scenario is asked for while Dash is still drawing the frame.
load({ ...askedFor(), undoable: false });
