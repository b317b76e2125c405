/** Nix's settings: their names, and the files and variables that give them values. */
@NullMarked
package org.graupel.cli.settings;

import org.jspecify.annotations.NullMarked;
