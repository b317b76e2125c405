package org.graupel.http;

import java.io.InputStream;
import java.net.http.HttpHeaders;
import java.util.List;

/**
 * What a server answered.
 *
 * @param headerSets the headers of each redirect, and last those of the response
 * @param body with its {@code Content-Encoding} undone
 */
public record Response(int status, List<HttpHeaders> headerSets, InputStream body) {
  /** Whether the body was sent compressed, and so may be far larger than the transfer. */
  public boolean wasEncoded() {
    return !ContentEncoding.isIdentity(header("content-encoding"));
  }

  /** A header of the response itself; empty if it has none. */
  public String header(String name) {
    return headerSets.isEmpty() ? "" : headerSets.getLast().firstValue(name).orElse("");
  }
}
