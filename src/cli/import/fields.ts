export const MAX_ROW_LENGTH = 1024 * 1024;

const ALIASES = {
  _id: ['id'],
  first_name: ['firstname', 'givenname', 'nombre', 'nombres'],
  last_name: ['lastname', 'surname', 'familyname', 'apellido', 'apellidos'],
  email: ['email', 'emailaddress', 'mail', 'correo', 'correoelectronico'],
  password: ['password', 'passwordhash', 'hash', 'contrasena', 'clave'],
  role: ['role', 'rol'],
  username: ['username', 'usuario'],
  phone: ['phone', 'telefono'],
  branch: ['branch', 'sucursal'],
  theme: ['theme'],
  avatar_url: ['avatarurl'],
  isActive: ['isactive', 'active', 'activo'],
  emailVerified: ['emailverified'],
  permissions: ['permissions'],
  pin: ['pin'],
  pinFailures: ['pinfailures'],
};

export const FIELD_NAMES = Object.keys(ALIASES);

/** The field that a column heading such as "First Name" or "Contraseña" stands for. */
export function fieldHeaded(heading: string): string | undefined {
  const plain = heading
    .normalize('NFD')
    .toLowerCase()
    .replace(/[^a-z0-9]/g, '');
  return Object.entries(ALIASES).find(([, aliases]) => aliases.includes(plain))?.[0];
}
