/** Lets the lowest layers honour a run's limits: cancellation, its budget and the heap's size. */
@NullMarked
package org.graupel.lang.limits;

import org.jspecify.annotations.NullMarked;
