package org.graupel.http;

import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * What to ask a server.
 *
 * @param secrets headers that go only to the URL's own scheme, host and port
 * @param body the file to upload
 * @param identity presented, like the secrets, only to the URL's own server
 * @param redirectCheck gets the target of each redirect, and throws if it must not be followed
 */
public record Request(
    String method,
    String url,
    Map<String, String> headers,
    Map<String, String> secrets,
    @Nullable Path body,
    @Nullable ClientCertificate identity,
    @Nullable Consumer<String> redirectCheck) {
  public Request(
      String method,
      String url,
      Map<String, String> headers,
      Map<String, String> secrets,
      @Nullable Path body,
      @Nullable ClientCertificate identity) {
    this(method, url, headers, secrets, body, identity, null);
  }

  public static Request get(String url) {
    return new Request("GET", url, Map.of(), Map.of(), null, null);
  }

  public static Request put(String url, Path file, String type) {
    return new Request("PUT", url, Map.of("Content-Type", type), Map.of(), file, null);
  }

  public Request with(String header, String value) {
    return with(Map.of(header, value));
  }

  Request with(Map<String, String> added) {
    Map<String, String> more = new HashMap<>(headers);
    more.putAll(added);
    return new Request(method, url, more, secrets, body, identity, redirectCheck);
  }

  public Request withSecrets(Map<String, String> credentials) {
    return new Request(method, url, headers, credentials, body, identity, redirectCheck);
  }

  public Request withIdentity(@Nullable ClientCertificate certificate) {
    return new Request(method, url, headers, secrets, body, certificate, redirectCheck);
  }

  public Request withRedirectCheck(@Nullable Consumer<String> check) {
    return new Request(method, url, headers, secrets, body, identity, check);
  }

  @Override
  public String toString() {
    return method + " " + FileTransfer.redact(url);
  }
}
