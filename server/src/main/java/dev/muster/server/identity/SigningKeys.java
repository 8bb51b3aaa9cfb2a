package dev.muster.server.identity;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.JOSEObjectType;
import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.JWSHeader;
import com.nimbusds.jose.JWSSigner;
import com.nimbusds.jose.JWSVerifier;
import com.nimbusds.jose.crypto.RSASSASigner;
import com.nimbusds.jose.crypto.RSASSAVerifier;
import com.nimbusds.jose.jwk.JWKSet;
import com.nimbusds.jose.jwk.KeyUse;
import com.nimbusds.jose.jwk.RSAKey;
import com.nimbusds.jose.jwk.gen.RSAKeyGenerator;
import com.nimbusds.jwt.JWTClaimsSet;
import com.nimbusds.jwt.SignedJWT;
import dev.muster.server.base.StartupException;
import dev.muster.server.store.Store;
import java.nio.file.Path;
import java.text.ParseException;
import java.util.List;
import java.util.Map;

/** The RS256 key that signs tokens. It is made on the first start and kept in the database. */
public final class SigningKeys {
  private final RSAKey key;
  private final JWSSigner signer;
  private final JWSVerifier verifier;

  public SigningKeys(Store store, Path masterKeyFile) {
    List<byte[]> sealed = store.read(tables -> tables.signingKeys().all());
    MasterKey master = MasterKey.open(masterKeyFile, !sealed.isEmpty());
    try {
      key =
          sealed.isEmpty()
              ? create(store, master)
              : RSAKey.parse(new String(master.unseal(sealed.get(0)), UTF_8));
      signer = new RSASSASigner(key);
      verifier = new RSASSAVerifier(key.toRSAPublicKey());
    } catch (JOSEException | ParseException e) {
      throw new StartupException("cannot use the signing key", e);
    }
  }

  private static RSAKey create(Store store, MasterKey master) throws JOSEException {
    RSAKey key =
        new RSAKeyGenerator(2048)
            .keyUse(KeyUse.SIGNATURE)
            .algorithm(JWSAlgorithm.RS256)
            .keyIDFromThumbprint(true)
            .generate();
    byte[] sealed = master.seal(key.toJSONString().getBytes(UTF_8));
    store.update("muster", tx -> tx.tables().signingKeys().add(key.getKeyID(), tx.now(), sealed));
    return key;
  }

  /** The public part, as a JWK set (RFC 7517 5). */
  Map<String, Object> published() {
    return new JWKSet(key).toJSONObject(/* publicKeysOnly= */ true);
  }

  String sign(JOSEObjectType type, JWTClaimsSet claims) {
    JWSHeader header =
        new JWSHeader.Builder(JWSAlgorithm.RS256).type(type).keyID(key.getKeyID()).build();
    SignedJWT token = new SignedJWT(header, claims);
    try {
      token.sign(signer);
    } catch (JOSEException e) {
      throw new IllegalStateException(e);
    }
    return token.serialize();
  }

  boolean signed(SignedJWT token) {
    try {
      return token.getHeader().getAlgorithm().equals(JWSAlgorithm.RS256) && token.verify(verifier);
    } catch (JOSEException e) {
      return false;
    }
  }
}
