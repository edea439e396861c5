/** Where the modules start. They run after the numbered scripts, which share the global `Cedar`. */

import * as choices from "./choices.js";
import * as data from "./data.js";
import * as decisions from "./decisions.js";
import * as grid from "./grid.js";
import * as menus from "./menus.js";
import * as pins from "./pins.js";
import * as present from "./present.js";
import * as saving from "./saving.js";
import * as scenario from "./scenario.js";
import { waitingFor, whenSettled } from "./settled.js";
import * as share from "./share.js";
import "./sliders.js";
import * as views from "./views.js";

Object.assign(Cedar, { choices, present, saving, scenario, waitingFor, whenSettled });
for (const { actions } of [data, decisions, grid, menus, pins, present, saving, views])
  Object.assign(Cedar.actions, actions);
for (const { effects } of [data, decisions, grid, present, saving, share, views]) Object.assign(Cedar.effects, effects);
Object.assign(Cedar.actions, { undo: scenario.undo, redo: scenario.redo });
Cedar.start();
