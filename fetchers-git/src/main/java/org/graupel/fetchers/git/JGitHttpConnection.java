package org.graupel.fetchers.git;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.io.OutputStream;
import java.net.URL;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.security.KeyManagementException;
import java.security.SecureRandom;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import javax.net.ssl.HostnameVerifier;
import javax.net.ssl.KeyManager;
import javax.net.ssl.TrustManager;
import org.eclipse.jgit.transport.http.HttpConnection;
import org.graupel.fetchers.spi.FetchContext;
import org.graupel.http.FileTransfer;
import org.graupel.http.Request;
import org.jspecify.annotations.Nullable;

/**
 * An HTTP request of JGit's, sent through {@link FileTransfer} so that our certificates, proxies
 * and logins apply. A transfer may be retried, so the response is buffered in a file.
 */
final class JGitHttpConnection implements HttpConnection {
  private final FetchContext context;
  private final URL url;
  private final String address;
  private final Path scratch;
  private final Map<String, String> sent = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
  private final Map<String, List<String>> received = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
  private @Nullable ByteArrayOutputStream body;
  private @Nullable Path responseFile;
  private String method = "GET";
  private int status;

  /** The address is the URL with its login. The caller deletes the scratch folder. */
  JGitHttpConnection(FetchContext context, URL url, String address, Path scratch) {
    this.context = context;
    this.url = url;
    this.address = address;
    this.scratch = scratch;
  }

  @Override
  public void connect() throws IOException {
    if (status != 0) {
      return;
    }
    sent.remove("Accept-Encoding");
    Path upload =
        body == null
            ? null
            : Files.write(Files.createTempFile(scratch, "request", null), body.toByteArray());
    // The user's extra headers may hold tokens, which must not follow a redirect.
    Map<String, String> plain = new TreeMap<>(sent);
    plain
        .keySet()
        .removeIf(name -> !name.matches("(?i)accept|content-(type|encoding)|git-protocol"));
    Path file = Files.createTempFile(scratch, "response", null);
    try {
      status =
          context
              .fileTransfer()
              .send(
                  new Request(
                      method, address, plain, sent, upload, null, context.scope().redirectCheck()),
                  answer -> {
                    Files.copy(answer.body(), file, StandardCopyOption.REPLACE_EXISTING);
                    received.put("Content-Type", List.of(answer.header("Content-Type")));
                    return answer.status();
                  });
      responseFile = file;
    } catch (FileTransfer.Failure e) {
      // JGit probes for files that a server need not have.
      if (e.status() != HTTP_NOT_FOUND) {
        throw new IOException(e.getMessage(), e);
      }
      status = e.status();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("interrupted");
    }
  }

  @Override
  public int getResponseCode() throws IOException {
    connect();
    return status;
  }

  @Override
  public String getResponseMessage() throws IOException {
    return getResponseCode() == HTTP_NOT_FOUND ? "Not Found" : "OK";
  }

  @Override
  public InputStream getInputStream() throws IOException {
    connect();
    return responseFile == null
        ? InputStream.nullInputStream()
        : Files.newInputStream(responseFile);
  }

  @Override
  public OutputStream getOutputStream() {
    body = new ByteArrayOutputStream();
    return body;
  }

  @Override
  public URL getURL() {
    return url;
  }

  @Override
  public Map<String, List<String>> getHeaderFields() {
    return received;
  }

  @Override
  public List<String> getHeaderFields(String name) {
    return received.getOrDefault(name, List.of());
  }

  @Override
  public @Nullable String getHeaderField(String name) {
    return getHeaderFields(name).stream().findFirst().orElse(null);
  }

  @Override
  public @Nullable String getContentType() {
    return getHeaderField("Content-Type");
  }

  @Override
  public int getContentLength() {
    return -1;
  }

  @Override
  public void setRequestProperty(String name, String value) {
    sent.put(name, value);
  }

  @Override
  public void setRequestMethod(String method) {
    this.method = method;
  }

  @Override
  public String getRequestMethod() {
    return method;
  }

  @Override
  public boolean usingProxy() {
    return false;
  }

  @Override
  public void configure(KeyManager[] keys, TrustManager[] trust, SecureRandom random)
      throws KeyManagementException {
    throw new KeyManagementException("'http.sslVerify = false' needs the program 'git'");
  }

  // This and the following setters do nothing, since FileTransfer has its own settings.

  @Override
  public void setHostnameVerifier(HostnameVerifier verifier) {}

  @Override
  public void setUseCaches(boolean use) {}

  @Override
  public void setConnectTimeout(int millis) {}

  @Override
  public void setReadTimeout(int millis) {}

  @Override
  public void setInstanceFollowRedirects(boolean follow) {}

  @Override
  public void setDoOutput(boolean output) {}

  @Override
  public void setFixedLengthStreamingMode(int length) {}

  @Override
  public void setChunkedStreamingMode(int length) {}
}
