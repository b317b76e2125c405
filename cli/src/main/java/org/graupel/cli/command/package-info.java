/** What every command is made of: its interface, common flags, failures and ways of printing. */
@NullMarked
package org.graupel.cli.command;

import org.jspecify.annotations.NullMarked;
