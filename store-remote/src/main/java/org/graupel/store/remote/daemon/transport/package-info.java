/** The byte streams that reach a daemon: a Unix socket or SSH. */
@NullMarked
package org.graupel.store.remote.daemon.transport;

import org.jspecify.annotations.NullMarked;
