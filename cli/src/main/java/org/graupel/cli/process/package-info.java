/** The process as a command sees it: arguments, variables, streams and signals, all as bytes. */
@NullMarked
package org.graupel.cli.process;

import org.jspecify.annotations.NullMarked;
