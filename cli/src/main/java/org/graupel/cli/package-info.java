/**
 * The entry point, the list of commands, and shell completion. Most commands are in subpackages.
 */
@NullMarked
package org.graupel.cli;

import org.jspecify.annotations.NullMarked;
