/**
 * The store, engine and evaluation of one command, what its operands stand for, and its progress.
 */
@NullMarked
package org.graupel.cli.context;

import org.jspecify.annotations.NullMarked;
