export default function Vault() {
  return <h1>The vault</h1>;
}
