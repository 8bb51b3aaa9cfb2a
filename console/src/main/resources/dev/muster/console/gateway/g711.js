// PCMU and PCMA (ITU-T G.711): a sign, three bits of exponent and four of mantissa.
const BIAS = 0x84;
const CLIP = 32635;

export function compress(samples, aLaw) {
  return Uint8Array.from(samples, (sample) => {
    const magnitude = Math.min(Math.round(Math.abs(sample) * 32768), CLIP) + (aLaw ? 0 : BIAS);
    const exponent = Math.max(0, 24 - Math.clz32(magnitude));
    const code =
      (exponent << 4) | ((magnitude >> (aLaw && exponent === 0 ? 4 : exponent + 3)) & 15);
    return aLaw ? (code | (sample < 0 ? 0 : 0x80)) ^ 0x55 : ~(code | (sample < 0 ? 0x80 : 0));
  });
}

export function expand(payload, aLaw) {
  return Float32Array.from(payload, (octet) => {
    const code = aLaw ? octet ^ 0x55 : ~octet;
    const exponent = (code >> 4) & 7;
    const mantissa = code & 15;
    let magnitude = (((mantissa << 3) + BIAS) << exponent) - BIAS;
    if (aLaw)
      magnitude =
        exponent === 0 ? (mantissa << 4) + 8 : ((mantissa << 4) + 0x108) << (exponent - 1);
    return (((code & 0x80) !== 0) === aLaw ? magnitude : -magnitude) / 32768;
  });
}
