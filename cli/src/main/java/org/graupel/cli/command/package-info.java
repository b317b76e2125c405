/**
 * What all commands share: their interface, common flags, error reporting and formatting helpers.
 */
@NullMarked
package org.graupel.cli.command;

import org.jspecify.annotations.NullMarked;
