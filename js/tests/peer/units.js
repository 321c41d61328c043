// The tests of sluice-peer that need no chain. Each file also runs by itself.
// Usage: node units.js [PATH/TO/PACKAGE]
import "./units/backing.js";
import "./units/formats.js";
import "./units/gas.js";
import "./units/joining.js";
import "./units/lies.js";
import "./units/mishaps.js";
import "./units/package.js";
import "./units/receiving.js";
import "./units/store.js";
