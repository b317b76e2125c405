/** Local copies of remote store paths, for callers that need real files. */
@NullMarked
package org.graupel.store.remote.util;

import org.jspecify.annotations.NullMarked;
