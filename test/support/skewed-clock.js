// Preloaded into a server whose clock should be wrong by SKEW_MS.
const realNow = Date.now;
Date.now = () => realNow() + Number(process.env.SKEW_MS);
