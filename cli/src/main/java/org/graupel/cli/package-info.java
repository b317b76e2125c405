/** The commands: one class each, and the frame that runs them. */
@NullMarked
package org.graupel.cli;

import org.jspecify.annotations.NullMarked;
