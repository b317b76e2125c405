/**
 * What a fetcher implements and is given. To add a fetcher, implement {@code InputFetcher} and give
 * its URL syntax an {@code InputScheme}.
 */
@NullMarked
package org.graupel.fetchers.spi;

import org.jspecify.annotations.NullMarked;
