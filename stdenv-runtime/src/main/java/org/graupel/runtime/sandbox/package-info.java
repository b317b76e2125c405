/** The bubblewrap sandbox: its mounts, shell, terminal and system call filter. */
@NullMarked
package org.graupel.runtime.sandbox;

import org.jspecify.annotations.NullMarked;
