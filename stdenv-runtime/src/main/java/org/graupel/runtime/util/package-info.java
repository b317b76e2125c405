/** Helpers for shell text, threads, system calls and the host's programs. */
@NullMarked
package org.graupel.runtime.util;

import org.jspecify.annotations.NullMarked;
