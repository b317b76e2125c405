/** Plans which derivations a request needs, and runs them in dependency order. */
@NullMarked
package org.graupel.runtime.scheduler;

import org.jspecify.annotations.NullMarked;
