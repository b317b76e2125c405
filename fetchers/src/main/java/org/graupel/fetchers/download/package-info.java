/** Fetches files, tarballs and forge archives over HTTP. */
@NullMarked
package org.graupel.fetchers.download;

import org.jspecify.annotations.NullMarked;
