package org.graupel.store.internal.http;

import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What to ask a server.
 *
 * @param secrets headers that go only to the URL's own scheme, host and port
 * @param body the file to upload
 */
public record Request(
    String method,
    String url,
    Map<String, String> headers,
    Map<String, String> secrets,
    @Nullable Path body) {
  public static Request get(String url) {
    return new Request("GET", url, Map.of(), Map.of(), null);
  }

  public Request with(String header, String value) {
    Map<String, String> more = new HashMap<>(headers);
    more.put(header, value);
    return new Request(method, url, more, secrets, body);
  }

  public Request withSecrets(Map<String, String> credentials) {
    return new Request(method, url, headers, credentials, body);
  }

  @Override
  public String toString() {
    return method + " " + Http.redact(url);
  }
}
