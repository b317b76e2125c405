/** The text formats that builtins read and write, on bytes: floats, JSON and TOML. */
package org.graupel.lang.text;
