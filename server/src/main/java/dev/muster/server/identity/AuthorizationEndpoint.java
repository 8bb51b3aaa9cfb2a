package dev.muster.server.identity;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.muster.core.Secrets;
import dev.muster.server.base.Addresses;
import dev.muster.server.base.Refusal;
import dev.muster.server.http.Call;
import dev.muster.server.http.Form;
import dev.muster.server.http.Reply;
import dev.muster.server.store.User;
import java.net.URI;
import java.util.Base64;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The login of the code flow with PKCE (TS 33.180 B.4.2.2, RFC 7636). */
final class AuthorizationEndpoint {

  private static final int MAX_REQUEST_LENGTH = 4096;
  private static final List<String> PARAMETERS =
      List.of(
          "response_type",
          "client_id",
          "redirect_uri",
          "scope",
          "state",
          "nonce",
          "prompt",
          "code_challenge",
          "code_challenge_method");

  private final Addresses addresses;
  private final Map<String, RegisteredClient> clients;
  private final AuthorizationCodes codes;
  private final Logins logins;

  AuthorizationEndpoint(
      Addresses addresses,
      Map<String, RegisteredClient> clients,
      AuthorizationCodes codes,
      Logins logins) {
    this.addresses = addresses;
    this.clients = clients;
    this.codes = codes;
    this.logins = logins;
  }

  Reply handle(Call call) {
    Form posted = call.method().equals("POST") ? call.form() : new Form(Map.of());
    Form request = request(call.parameters(), posted);
    // Until client and address are known to belong together, nothing is sent there.
    RegisteredClient client = clients.get(request.required("client_id"));
    if (client == null) {
      throw Refusal.badRequest("client_id is not registered");
    }
    if (!client.allows(request.required("redirect_uri"))) {
      throw Refusal.badRequest("redirect_uri is not registered for this client");
    }
    try {
      check(request);
    } catch (OAuthError error) {
      return redirect(request, error.fields());
    }
    String name = posted.get("username").orElse("").strip();
    LoginPage page = new LoginPage(addresses.domain(), action(request), name);
    if (name.isEmpty() && posted.get("password").isEmpty()) {
      return page.show();
    }
    try {
      User user = logins.check(name, posted.get("password").orElse(""), call.address());
      return redirect(request, Map.of("code", codes.issue(user, request)));
    } catch (Refusal refusal) {

      return page.show(refusal);
    }
  }

  /** The request travels through the login page as one opaque parameter. */
  private static Form request(Form query, Form posted) {
    Form given = query.plus(posted);
    try {
      given =
          query
              .get("flow")
              .map(flow -> Form.parse(new String(Base64.getUrlDecoder().decode(flow), UTF_8)))
              .orElse(given);
    } catch (IllegalArgumentException e) {
      throw Refusal.badRequest("the login link is damaged; start again");
    }
    Map<String, String> known = new LinkedHashMap<>(given.fields());
    known.keySet().retainAll(PARAMETERS);
    Form request = new Form(known);
    if (request.encode().length() > MAX_REQUEST_LENGTH) {
      throw Refusal.badRequest("the request is longer than " + MAX_REQUEST_LENGTH + " characters");
    }
    return request;
  }

  private String action(Form request) {
    return URI.create(addresses.authorizationEndpoint()).getRawPath()
        + "?flow="
        + Secrets.base64Url(request.encode().getBytes(UTF_8));
  }

  private static void check(Form request) {
    if (!request.get("response_type").orElse("").equals("code")) {
      throw new OAuthError("unsupported_response_type", "response_type must be code");
    }
    if (!Scopes.parse(request.get("scope").orElse("")).contains(Scopes.OPENID)) {
      throw new OAuthError("invalid_scope", "scope must include openid");
    }
    if (!request.get("code_challenge_method").orElse("").equals("S256")
        || !request.get("code_challenge").orElse("").matches("[\\w-]{43}")) {
      throw new OAuthError(
          "invalid_request", "a code_challenge with code_challenge_method S256 is required");
    }
    if (request.get("prompt").orElse("").equals("none")) {
      throw new OAuthError("login_required", "every sign-in needs the password");
    }
  }

  private Reply redirect(Form request, Map<String, String> answer) {
    Map<String, String> fields = new LinkedHashMap<>(answer);
    request.get("state").ifPresent(state -> fields.put("state", state));
    fields.put("iss", addresses.issuer());
    String target = URI.create(request.required("redirect_uri")).toASCIIString();
    return Reply.empty(302)
        .with("Location", target + (target.contains("?") ? "&" : "?") + new Form(fields).encode())
        .with("Cache-Control", "no-store");
  }
}
