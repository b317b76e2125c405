/** The commands on profiles, channels and their generations. */
@NullMarked
package org.graupel.cli.profiles;

import org.jspecify.annotations.NullMarked;
