/**
 * The HTTP client of fetchers and binary caches: redirects, credentials, proxies, time-outs and
 * retries.
 */
@NullMarked
package org.graupel.http;

import org.jspecify.annotations.NullMarked;
