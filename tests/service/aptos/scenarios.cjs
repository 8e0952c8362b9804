// Runs each scenario with the unmodified TypeScript SDK, and prints how it ended and every reply that came.
// Usage: node scenarios.cjs URL METADATA_HEX MODULE_HEX SCRIPT_HEX, with the SDK on NODE_PATH.
const assert = require("node:assert/strict");
const sdk = require("@aptos-labs/ts-sdk");

const { Account, AccountAddress, SigningSchemeInput } = sdk;
const [url, metadataBytes, moduleCode, scriptCode] = process.argv.slice(2);
const APT = 100_000_000;
const APT_COIN = "0x1::aptos_coin::AptosCoin";

const places = { network: sdk.Network.CUSTOM, fullnode: `${url}/v1`, faucet: url, indexer: `${url}/v1/graphql` };
const { provider } = new sdk.AptosConfig(places).client;
const replies = [];
async function recording(request) {
  const { status, headers, data } = await provider(request);
  replies.push([request.method, new URL(request.url).pathname, status, { ...headers }, structuredClone(data)]);
  return { status, headers, data };
}
const aptos = new sdk.Aptos(new sdk.AptosConfig({ ...places, client: { provider: recording } }));

const owner = Account.fromPrivateKey({ privateKey: new sdk.Ed25519PrivateKey(new Uint8Array(32).fill(1), false) });
const library = `${owner.accountAddress}::library`;

async function funded(account = Account.generate()) {
  await aptos.fundAccount({ accountAddress: account.accountAddress, amount: APT });
  return account;
}
const balance = ({ accountAddress }) => aptos.getAccountAPTAmount({ accountAddress });
const fee = (sent) => Number(sent.gas_used) * Number(sent.gas_unit_price);
const same = (text, address) => assert.equal(BigInt(text), BigInt(address.toString()));
const give = (title) => ({ function: `${library}::give`, functionArguments: [title, 412] });
const transfer = (recipient, amount) => ({
  function: "0x1::aptos_account::transfer",
  functionArguments: [recipient.accountAddress, amount],
});
const build = (sender, data, more) => aptos.transaction.build.simple({ sender: sender.accountAddress, data, ...more });

async function finish(signer, transaction, more = {}) {
  const signed = { transaction, senderAuthenticator: aptos.transaction.sign({ signer, transaction }), ...more };
  const { hash } = await aptos.transaction.submit[transaction.secondarySignerAddresses ? "multiAgent" : "simple"](signed);
  assert.equal(hash, sdk.generateUserTransactionHash(signed));
  return aptos.waitForTransaction({ transactionHash: hash });
}
const send = async (signer, data, more) => finish(signer, await build(signer, data, more));

const scenarios = {
  async publish() {
    const account = (await funded(owner)).accountAddress;
    await finish(owner, await aptos.publishPackageTransaction({ account, metadataBytes, moduleBytecode: [moduleCode] }));
    const [module] = await aptos.getAccountModules({ accountAddress: account });
    assert.equal(module.bytecode, `0x${moduleCode}`);
  },

  async fund_and_transfer() {
    const [alice, bob] = [await funded(), Account.generate()];
    const sent = await send(alice, transfer(bob, 1000));
    assert.deepEqual([await balance(alice), await balance(bob)], [APT - 1000 - fee(sent), 1000]);
    for (const asset of [APT_COIN, "0xa"]) {
      assert.equal(await aptos.getBalance({ accountAddress: bob.accountAddress, asset }), 1000);
    }
    assert.deepEqual(await aptos.getAccountTransactions({ accountAddress: alice.accountAddress }), [sent]);
    const block = await aptos.getBlockByVersion({ ledgerVersion: sent.version, options: { withTransactions: true } });
    assert.deepEqual(block.transactions, [sent]);
  },

  async simulate() {
    const alice = await funded();
    const transaction = await build(alice, transfer(Account.generate(), 5));
    const options = { estimateGasUnitPrice: true, estimateMaxGasAmount: true };
    const [keyed] = await aptos.transaction.simulate.simple({ transaction, signerPublicKey: alice.publicKey, options });
    const [keyless] = await aptos.transaction.simulate.simple({ transaction });
    const [wrong] = await aptos.transaction.simulate.simple({ transaction, signerPublicKey: owner.publicKey });
    assert.match(wrong.vm_status, /^INVALID_AUTH_KEY/);
    const sent = await finish(alice, transaction);
    assert.deepEqual([keyed.gas_used, keyless.gas_used], [sent.gas_used, sent.gas_used]);
  },

  async call_view_and_read() {
    const alice = await funded();
    const sent = await send(alice, give("Dune"));
    const payload = { function: `${library}::find`, functionArguments: ["Dune"] };
    const [book] = await aptos.view({ payload });
    same(book.giver, alice.accountAddress);
    assert.deepEqual((await aptos.viewJson({ payload }))[0], book);
    const accountAddress = owner.accountAddress;
    const shelf = await aptos.getAccountResource({ accountAddress, resourceType: `${library}::Shelf` });
    const data = { key_type: "0x1::string::String", value_type: `${library}::Book`, key: "Dune" };
    assert.deepEqual(await aptos.getTableItem({ handle: shelf.books.handle, data }), book);
    same(sent.events.find((event) => event.type.endsWith("::Thanked")).data.giver, alice.accountAddress);
    // This SDK has no method for a stream of events, but its transport reaches the route.
    const path = `accounts/${accountAddress}/events/${library}::Shelf/arrivals`;
    const events = await sdk.getAptosFullNode({ aptosConfig: aptos.config, originMethod: "events", path });
    assert.deepEqual(events.data.at(-1).data, { title: "Dune" });
  },

  async paging() {
    const accountAddress = "0x1";
    const all = await aptos.getAccountResources({ accountAddress });
    const first = await aptos.getAccountResourcesPage({ accountAddress, options: { limit: 40 } });
    const second = await aptos.getAccountResourcesPage({ accountAddress, options: { cursor: first.cursor } });
    assert.deepEqual([...first.resources, ...second.resources], all);
  },

  async script() {
    const { Bool, MoveString, MoveVector, U64 } = sdk;
    const title = new MoveString("Emma");
    const functionArguments = [new Bool(true), title, new U64(474), MoveVector.U8([1]), AccountAddress.A];
    const sent = await send(await funded(), { bytecode: scriptCode, functionArguments });
    assert.deepEqual(sent.payload.arguments, [true, "Emma", "474", "0x01", "0xa"]);
  },

  async multi_agent() {
    const [alice, bob] = [await funded(), await funded()];
    const transaction = await aptos.transaction.build.multiAgent({
      sender: alice.accountAddress,
      secondarySignerAddresses: [bob.accountAddress],
      data: { function: `${library}::give_together`, functionArguments: ["Middlemarch"] },
    });
    assert.ok((await aptos.transaction.simulate.multiAgent({ transaction }))[0].success);
    const additionalSignersAuthenticators = [aptos.transaction.sign({ signer: bob, transaction })];
    const sent = await finish(alice, transaction, { additionalSignersAuthenticators });
    same(sent.events.findLast((event) => event.type.endsWith("::Thanked")).data.giver, bob.accountAddress);
  },

  async sponsored() {
    const [alice, sponsor] = [Account.generate(), await funded()];
    const transaction = await build(alice, give("Ulysses"), { withFeePayer: true });
    assert.ok((await aptos.transaction.simulate.simple({ transaction, signerPublicKey: alice.publicKey }))[0].success);
    const senderAuthenticator = aptos.transaction.sign({ signer: alice, transaction });
    const feePayerAuthenticator = aptos.transaction.signAsFeePayer({ signer: sponsor, transaction });
    const sent = await finish(alice, transaction, { senderAuthenticator, feePayerAuthenticator });
    assert.deepEqual([await balance(alice), await balance(sponsor)], [0, APT - fee(sent)]);
  },

  async every_scheme() {
    const edwards = Account.generate({ scheme: SigningSchemeInput.Ed25519, legacy: false });
    const koblitz = Account.generate({ scheme: SigningSchemeInput.Secp256k1Ecdsa });
    const publicKeys = [edwards.publicKey, owner.publicKey, koblitz.publicKey];
    const multiKey = sdk.MultiKeyAccount.fromPublicKeysAndSigners({
      publicKeys,
      signaturesRequired: 2,
      signers: [koblitz, edwards],
    });
    const keys = [1, 2, 3].map(() => sdk.Ed25519PrivateKey.generate());
    const publicKey = new sdk.MultiEd25519PublicKey({ publicKeys: keys.map((key) => key.publicKey()), threshold: 2 });
    const multiEd25519 = new sdk.MultiEd25519Account({ publicKey, signers: keys.slice(1) });
    for (const account of [edwards, koblitz, multiKey, multiEd25519]) {
      const transaction = await build(await funded(account), transfer(owner, 1));
      const signerPublicKey = account === multiEd25519 ? undefined : account.publicKey;
      assert.ok((await aptos.transaction.simulate.simple({ transaction, signerPublicKey }))[0].success);
      await finish(account, transaction);
    }
  },

  async rotated_key() {
    const [alice, next] = [await funded(), sdk.Ed25519PrivateKey.generate()];
    const transaction = await aptos.rotateAuthKey({ fromAccount: alice, toNewPrivateKey: next });
    await aptos.waitForTransaction({ transactionHash: transaction.hash ?? (await finish(alice, transaction)).hash });
    await assert.rejects(send(alice, transfer(owner, 1)), /INVALID_AUTH_KEY/);
    const authenticationKey = next.publicKey().authKey().derivedAddress();
    const address = await aptos.lookupOriginalAccountAddress({ authenticationKey });
    await send(Account.fromPrivateKey({ privateKey: next, address }), transfer(owner, 1));
  },

  async digital_asset() {
    const [creator, bob] = [await funded(), Account.generate()];
    const about = { creator, description: "Pots", uri: "kiln.test" };
    await finish(creator, await aptos.createCollectionTransaction({ ...about, name: "Kiln" }));
    const minting = await aptos.mintDigitalAssetTransaction({ ...about, collection: "Kiln", name: "Bowl" });
    const { token } = (await finish(creator, minting)).events.find((each) => /::Mint(Event)?$/.test(each.type)).data;
    const moving = { sender: creator, digitalAssetAddress: token, recipient: bob.accountAddress };
    await finish(creator, await aptos.transferDigitalAssetTransaction(moving));
    const core = await aptos.getAccountResource({ accountAddress: token, resourceType: "0x1::object::ObjectCore" });
    same(core.owner, bob.accountAddress);
    await assert.rejects(aptos.getDigitalAssetData({ digitalAssetAddress: token }), /txkiln has no indexer/);
  },

  async own_coin() {
    const [bob, typeArguments] = [Account.generate(), [`${library}::Book`]];
    const call = (name, ...functionArguments) => send(owner, { function: name, typeArguments, functionArguments });
    await call("0x1::managed_coin::initialize", "Book", "BOOK", 0, true);
    await call("0x1::managed_coin::mint", bob.accountAddress, 77);
    assert.equal(await aptos.getBalance({ accountAddress: bob.accountAddress, asset: typeArguments[0] }), 77);
  },

  async overdraft() {
    const failing = send(await funded(), transfer(owner, 2 * APT));
    await assert.rejects(failing, /Move abort in 0x1::fungible_asset: EINSUFFICIENT_BALANCE\(0x10004\): /);
  },

  async orderless_is_refused_by_name() {
    const options = { replayProtectionNonce: 5 };
    await assert.rejects(send(owner, transfer(owner, 1), { options }), /orderless transaction/);
  },
};

(async () => {
  const endings = {};
  for (const [name, scenario] of Object.entries(scenarios)) {
    endings[name] = await scenario().then(() => "passed", (error) => error.stack);
  }
  console.log(JSON.stringify({ endings, replies }));
})();
