package org.graupel.store.internal.http;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.net.ConnectException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketException;
import java.net.SocketTimeoutException;
import java.net.URI;
import java.net.http.HttpConnectTimeoutException;
import java.net.http.HttpHeaders;
import java.net.http.HttpTimeoutException;
import java.nio.channels.SocketChannel;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.graupel.store.StoreException;
import org.jspecify.annotations.Nullable;

/**
 * {@code GET} over plain HTTP/1.1, on the caller's own thread. A cache on the local network answers
 * a thousand small requests in less time than the JDK's client takes to warm up. Thread-safe.
 */
final class PlainClient implements AutoCloseable {
  private static final int MAX_LINE = 1 << 16;
  private static final int MAX_HEADERS = 500;
  private static final int MAX_IDLE = 64;

  /** The head of a reply, with the connection on which its body follows. */
  record Head(int status, HttpHeaders headers, Line line) {}

  /** One connection. */
  final class Line {
    private final String server;
    private final SocketChannel channel;
    final InputStream in;

    private Line(String server, SocketChannel channel) throws IOException {
      this.server = server;
      this.channel = channel;
      // The socket's stream obeys a time-out, and being a channel's it obeys interrupts too.
      this.in = new BufferedInputStream(channel.socket().getInputStream());
    }

    String readLine() throws IOException {
      StringBuilder text = new StringBuilder();
      for (int c = in.read(); c != '\n'; c = in.read()) {
        if (c < 0) {
          throw new EOFException("the server closed the connection");
        } else if (text.length() == MAX_LINE) {
          throw new IOException("the server sent a line that is too long");
        }
        text.append((char) c);
      }
      return text.toString().strip();
    }

    void release(boolean reusable) {
      synchronized (PlainClient.this) {
        if (reusable && !closed && idle.size() < MAX_IDLE) {
          idle.push(this);
          return;
        }
        open.remove(this);
      }
      try {
        channel.close();
      } catch (IOException e) {
        // Nothing more was to be read.
      }
    }
  }

  private final int connectMillis;
  private final int readMillis;
  private final Deque<Line> idle = new ArrayDeque<>();
  private final Set<Line> open = new HashSet<>();
  private boolean closed;

  PlainClient(long connectSeconds, Duration patience) {
    connectMillis = Math.clamp(TimeUnit.SECONDS.toMillis(connectSeconds), 0, Integer.MAX_VALUE);
    readMillis = Math.clamp(patience.toMillis(), 0, Integer.MAX_VALUE);
  }

  /** A header that HTTP does not allow is an {@link IllegalArgumentException}. */
  Head get(URI uri, Map<String, String> headers) throws IOException {
    String server = uri.getHost() + (uri.getPort() < 0 ? "" : ":" + uri.getPort());
    StringBuilder text = new StringBuilder("GET ");
    text.append(uri.getRawPath().isEmpty() ? "/" : uri.getRawPath());
    text.append(uri.getRawQuery() == null ? "" : "?" + uri.getRawQuery());
    text.append(" HTTP/1.1\r\nHost: ").append(server).append("\r\n");
    headers.forEach((name, value) -> text.append(checked(name + ": " + value)).append("\r\n"));
    byte[] request = text.append("\r\n").toString().getBytes(ISO_8859_1);
    Line used = takeIdle(server);
    if (used != null) {
      try {
        return exchange(used, request);
      } catch (EOFException | SocketException e) {
        // A server may close a connection that rests.
      }
    }
    return exchange(connect(server, uri), request);
  }

  private static String checked(String header) {
    for (int i = 0; i < header.length(); i++) {
      char c = header.charAt(i);
      if ((c < ' ' && c != '\t') || c == 0x7f || c > 0xff) {
        throw new IllegalArgumentException("a header holds a forbidden character");
      }
    }
    return header;
  }

  private synchronized @Nullable Line takeIdle(String server) {
    for (Iterator<Line> lines = idle.iterator(); lines.hasNext(); ) {
      Line line = lines.next();
      if (line.server.equals(server)) {
        lines.remove();
        return line;
      }
    }
    return null;
  }

  private Line connect(String server, URI uri) throws IOException {
    IOException failure = null;
    for (InetAddress address : InetAddress.getAllByName(uri.getHost())) {
      SocketChannel channel = SocketChannel.open();
      try {
        channel
            .socket()
            .connect(
                new InetSocketAddress(address, uri.getPort() < 0 ? 80 : uri.getPort()),
                connectMillis);
        channel.socket().setSoTimeout(readMillis);
        Line line = new Line(server, channel);
        synchronized (this) {
          if (!closed) {
            open.add(line);
            return line;
          }
        }
      } catch (IOException e) {
        failure = e;
        channel.close();
        continue;
      }
      channel.close();
      throw new StoreException("cannot download, since the engine or store is closed");
    }
    throw failure instanceof SocketTimeoutException
        ? new HttpConnectTimeoutException("timed out")
        : new ConnectException();
  }

  private static Head exchange(Line line, byte[] request) throws IOException {
    try {
      line.channel.socket().getOutputStream().write(request);
      Head head;
      do {
        head = readHead(line);
      } while (head.status() / 100 == 1);
      return head;
    } catch (IOException e) {
      line.release(false);
      throw e instanceof SocketTimeoutException ? new HttpTimeoutException("timed out") : e;
    }
  }

  private static Head readHead(Line line) throws IOException {
    String first = line.readLine() + " ";
    long status =
        first.startsWith("HTTP/1.") && first.length() > 12 && first.charAt(12) == ' '
            ? PlainBody.number(first.substring(9, 12), 10)
            : -1;
    if (status < 100) {
      throw new IOException("the server does not speak HTTP");
    }
    Map<String, List<String>> fields = new HashMap<>();
    if (first.startsWith("HTTP/1.0")) {
      fields.put("connection", new ArrayList<>(List.of("close")));
    }
    int count = 0;
    for (String field = line.readLine(); !field.isEmpty(); field = line.readLine()) {
      int colon = field.indexOf(':');
      if (++count > MAX_HEADERS) {
        throw new IOException("the server sent too many headers");
      } else if (colon > 0) {
        fields
            .computeIfAbsent(
                field.substring(0, colon).strip().toLowerCase(Locale.ROOT), _ -> new ArrayList<>())
            .add(field.substring(colon + 1).strip());
      }
    }
    return new Head((int) status, HttpHeaders.of(fields, (_, _) -> true), line);
  }

  @Override
  public void close() {
    List<Line> all;
    synchronized (this) {
      closed = true;
      idle.clear();
      all = List.copyOf(open);
    }
    all.forEach(line -> line.release(false));
  }
}
